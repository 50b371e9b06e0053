package dev.antiphon.cli.deploy;

import static dev.antiphon.cli.deploy.Replies.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Page;
import dev.antiphon.cli.ReleasePrinter;
import dev.antiphon.node.deploy.FolderApi;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code antiphon log}. */
@Command(
    name = "log",
    description = "Show what a user was asked, and what it did, newest first. It may be stopped.",
    footerHeading = "%nExample:%n",
    footer = "  antiphon log trial/user-1 --limit 5")
public final class LogCommand extends FolderCommand implements Callable<Integer> {
  private static final int PAGE = 1000;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Option(names = "--limit", paramLabel = "N", description = "Only the latest N. Default: all.")
  long limit = Long.MAX_VALUE;

  private long shown;

  /** Prints page by page, since a log need not fit in memory. */
  @Override
  public Integer call() throws IOException {
    if (limit < 1) {
      throw new IllegalArgumentException("--limit must be at least 1");
    }
    try (FolderApi api = FolderApi.ofUser(folder)) {
      JsonNode page = fetch(api, "");
      long dropped = page.path("dropped").asLong();
      out().print(json ? "{\"dropped\":" + dropped + ",\"entries\":[" : "");
      print(page);
      while (page.hasNonNull("next") && shown < limit && !out().checkError()) {
        page = fetch(api, "&before=" + text(page, "next"));
        print(page);
      }
      if (json) {
        out().println("]}");
      } else if (shown == 0) {
        out().println("Nothing has been asked yet.");
      } else if (dropped > 0) {
        out().println(dropped + " older entries that cost nothing have made room for newer ones.");
      }
    }
    return 0;
  }

  private JsonNode fetch(FolderApi api, String more) throws IOException {
    return Replies.read(
        api.call("GET", "/v1/log?limit=" + Math.min(PAGE, limit - shown) + more, ""));
  }

  private void print(JsonNode page) throws IOException {
    for (JsonNode entry : page.path("entries")) {
      if (json) {
        out().print((shown > 0 ? "," : "") + Replies.write(entry));
      } else {
        printEntry(entry);
      }
      shown++;
    }
  }

  private void printEntry(JsonNode entry) throws IOException {
    Page page = new Page(out(), text(entry, "decision") + ", " + Replies.time(entry));
    if (!entry.has("id")) {
      if (entry.has("details")) {
        page.item("What", text(entry, "reason")).items("", Replies.texts(entry, "details")).gap();
      }
      return;
    }
    describe(entry, page);
    if (entry.has("reason")) {
      page.item("Reason", text(entry, "reason"));
    }
    if (entry.has("released")) {
      page.item(
          "Charge",
          entry.has("mu")
              ? "mu "
                  + text(entry, "mu")
                  + " from the Gaussian part; with all of that part, the total is "
                  + text(entry, "spent")
              : text(entry, "charge") + ", which makes " + text(entry, "spent"));
    } else {
      page.item("Charge", "none; the query costs " + Replies.cost(entry));
    }
    if (entry.has("release")) {
      printRelease(Replies.write(entry.path("release")), page);
      return;
    } else if (entry.has("released")) {
      page.item(
          "Release", entry.path("released").asBoolean() ? "only on the server" : "none heard of");
    }
    page.gap();
  }

  /** A server that sends a misshapen release must not hide the entries below it. */
  private static void printRelease(String json, Page page) {
    try {
      Result result = Release.fromJson(json).result();
      page.item("Release", "from " + result.users() + " users, as the server tells it");
      ReleasePrinter.estimates(result, page.gap());
    } catch (RuntimeException misshapen) {
      page.item("Release", "cannot be shown; --json has what the server sent").gap();
    }
  }

  /** Prints who asked what. */
  static void describe(JsonNode asked, Page page) {
    page.item("Id", text(asked, "id"))
        .item("Analyst", Replies.analyst(asked))
        .item("Query", asked.has("query") ? text(asked, "query") : "not recorded");
    if (asked.has("details")) {
      page.item("", String.join("; ", Replies.texts(asked, "details")));
    }
    if (asked.has("purpose")) {
      page.item("Purpose", "(the server's word) \"" + text(asked, "purpose") + '"');
    }
  }
}
