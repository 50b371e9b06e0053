package dev.antiphon.cli.deploy;

import static dev.antiphon.cli.deploy.Replies.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Page;
import dev.antiphon.node.deploy.FolderApi;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code antiphon analyst}. */
@Command(
    name = "analyst",
    description = "Add, list and revoke the server's analysts, whether or not it is running.",
    synopsisSubcommandLabel = "ACTION",
    commandListHeading = "%nActions:%n",
    subcommands = {
      AnalystCommand.Add.class,
      AnalystCommand.ListAll.class,
      AnalystCommand.Revoke.class
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon analyst add trial/server grace --budget 5",
      "  antiphon analyst list trial/server",
      "  antiphon analyst revoke trial/server grace"
    })
public final class AnalystCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    throw new IllegalArgumentException("name an action: add, list or revoke");
  }

  abstract static class Action extends FolderCommand implements Callable<Integer> {
    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    final int run(String method, String path, String body, Consumer<JsonNode> print)
        throws IOException {
      String reply;
      try (FolderApi api = FolderApi.ofServer(folder)) {
        reply = api.call(method, path, body);
      }
      if (json) {
        out().println(reply);
      } else {
        print.accept(Replies.read(reply));
      }
      return 0;
    }
  }

  @Command(name = "add", description = "Add an analyst, and print its token once.")
  static final class Add extends Action {
    @Parameters(index = "1", paramLabel = "NAME", description = "What the data owners will see.")
    String name = "";

    @Option(
        names = "--budget",
        required = true,
        paramLabel = "E",
        description = "The analyst's total epsilon.")
    String budget = "";

    @Option(
        names = "--expires",
        paramLabel = "WHEN",
        description =
            "When the token ends: in so many days or hours, like 90d or 8h, or at the start of a day in UTC, like 2030-01-31. Default: never.")
    @Nullable String expires;

    @Override
    public Integer call() throws IOException {
      BigDecimal total = number("--budget", budget);
      Map<String, Object> body = new HashMap<>(Map.of("name", name, "budget", total));
      if (expires != null) {
        body.put("expires", expiry(expires).toString());
      }
      return run(
          "POST",
          "/v1/analysts",
          Replies.body(body),
          added ->
              new Page(out(), "The analyst " + name)
                  .item("Token", text(added, "token"))
                  .item("Budget", text(added, "remaining") + " left of " + text(added, "budget"))
                  .item("Expires", added.path("expires").asText("never"))
                  .item("Next", "hand the token over in private; it is not shown again"));
    }

    private static Instant expiry(String when) {
      if (when.matches("[0-9]{1,5}[dh]")) {
        long count = Long.parseLong(when.substring(0, when.length() - 1));
        return Instant.now()
            .truncatedTo(ChronoUnit.SECONDS)
            .plus(count, when.endsWith("d") ? ChronoUnit.DAYS : ChronoUnit.HOURS);
      }
      try {
        return LocalDate.parse(when).atStartOfDay(ZoneOffset.UTC).toInstant();
      } catch (DateTimeParseException e) {
        throw new IllegalArgumentException(
            "--expires must be like 90d, 8h or 2030-01-31, not '" + when + "'", e);
      }
    }
  }

  @Command(name = "list", description = "List the analysts and their budgets.")
  static final class ListAll extends Action {
    @Override
    public Integer call() throws IOException {
      return run("GET", "/v1/analysts", "", this::print);
    }

    private static String token(JsonNode analyst) {
      if (analyst.path("revoked").asBoolean()) {
        return "revoked";
      } else if (analyst.path("expired").asBoolean()) {
        return "expired at " + text(analyst, "expires");
      }
      return analyst.has("expires") ? "valid until " + text(analyst, "expires") : "valid";
    }

    private void print(JsonNode reply) {
      List<List<String>> rows = new ArrayList<>();
      rows.add(List.of("Name", "Budget", "Spent", "Left", "Token"));
      for (JsonNode one : reply.path("analysts")) {
        rows.add(
            List.of(
                text(one, "name"),
                text(one, "budget"),
                text(one, "spent"),
                text(one, "remaining"),
                token(one)));
      }
      if (rows.size() == 1) {
        out().println("No analysts; antiphon analyst add makes one.");
      } else {
        new Page(out(), "Analysts").table("<>>><", rows);
      }
    }
  }

  @Command(name = "revoke", description = "End an analyst's token at once.")
  static final class Revoke extends Action {
    @Parameters(index = "1", paramLabel = "NAME", description = "The analyst.")
    String name = "";

    @Override
    public Integer call() throws IOException {
      return run(
          "POST",
          "/v1/analysts/revoke",
          Replies.body(Map.of("name", name)),
          one -> out().println("Revoked " + name + ", who has spent " + text(one, "spent") + "."));
    }
  }
}
