package dev.antiphon.cli.deploy;

import static dev.antiphon.cli.deploy.Replies.text;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.MissingUsers;
import dev.antiphon.cli.Page;
import dev.antiphon.cli.ReleasePrinter;
import dev.antiphon.node.deploy.FolderApi;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code antiphon releases}. */
@Command(
    name = "releases",
    description = "List the server's releases, newest first, or show one. It spends nothing.",
    sortOptions = false,
    footerHeading = "%nExample:%n",
    footer = "  antiphon releases trial/server --limit 5")
public final class ReleasesCommand extends ClientCommand implements Callable<Integer> {
  @Parameters(index = "1", arity = "0..1", paramLabel = "ID", description = "The one to show.")
  @Nullable String id;

  @Option(names = "--limit", paramLabel = "N", description = "How many, up to 1000. Default: 20.")
  int limit = 20;

  @Option(names = "--before", paramLabel = "ID", description = "List those older than this one.")
  @Nullable String before;

  @Mixin ReleasePrinter printer = new ReleasePrinter();

  @Override
  public Integer call() throws IOException {
    if (id != null) {
      show(client().call("GET", "/v1/releases/" + URLEncoder.encode(id, UTF_8), ""));
      return 0;
    }
    String target =
        "/v1/releases?limit="
            + limit
            + (before == null ? "" : "&before=" + URLEncoder.encode(before, UTF_8));
    String reply;
    if (isFolder()) {
      try (FolderApi api = FolderApi.ofServer(Path.of(server))) {
        reply = api.call("GET", target, "");
      }
    } else {
      reply = client().call("GET", target, "");
    }
    if (printer.isJson()) {
      out().println(reply);
    } else {
      list(Replies.read(reply));
    }
    return 0;
  }

  private void show(String reply) throws IOException {
    JsonNode round = Replies.read(reply);
    if (round.has("state")) {
      String approvers = String.join(", ", Replies.texts(round, "approvers"));
      throw new IllegalStateException(
          "it is not released yet: it "
              + (approvers.isEmpty()
                  ? "is " + text(round, "state")
                  : "awaits the approval of " + approvers));
    }
    Release release = Release.fromJson(reply);
    printer.print(release, 0, true, out());
    MissingUsers.warn(release, err());
  }

  private void list(JsonNode listed) {
    Page page = new Page(out(), listed.path("releases").isEmpty() ? "No releases" : "Releases");
    for (JsonNode release : listed.path("releases")) {
      page.item("Id", text(release, "id"))
          .item("Released", Replies.time(release) + ", at epsilon " + Replies.cost(release))
          .item("Analyst", Replies.analyst(release))
          .item("Query", text(release, "query"))
          .gap();
    }
    if (listed.hasNonNull("next")) {
      page.item("Older", "add --before " + text(listed, "next"));
    }
  }
}
