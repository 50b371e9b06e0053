package dev.antiphon.cli.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Page;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.deploy.FolderApi;
import dev.antiphon.node.http.Submission;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands by which a party comes to its next roster, whether or not it is running. */
public final class SwitchCommands {
  private SwitchCommands() {}

  abstract static class RosterStep extends FolderCommand implements Callable<Integer> {
    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    final int take(String path, Map<String, Object> body, Function<JsonNode, String> title)
        throws IOException {
      String reply;
      try (FolderApi api = FolderApi.of(folder)) {
        reply = api.await(path, Replies.body(body));
      }
      if (json) {
        out().println(reply);
        return 0;
      }
      JsonNode step = Replies.read(reply);
      Page page = new Page(out(), title.apply(step)).item("In force", Replies.text(step, "roster"));
      if (step.has("nextRoster")) {
        page.item("Next", Replies.text(step, "nextRoster"));
      }
      page.items("Changes", Replies.texts(step, "changes"))
          .items("WARNING", Replies.texts(step, "warnings"));
      return 0;
    }
  }

  /** {@code antiphon accept}. */
  @Command(
      name = "accept",
      description =
          "Accept the next roster beside the current one. A node follows the server to it with no restart. To take that back, accept the roster in force.",
      footerHeading = "%nExample:%n",
      footer = "  antiphon accept north next.json --fingerprint \"$FINGERPRINT\"")
  public static final class Accept extends RosterStep {
    @Parameters(index = "1", paramLabel = "ROSTER", description = "The next roster's file.")
    Path roster = Path.of("");

    @Option(
        names = "--fingerprint",
        required = true,
        paramLabel = "DIGITS",
        description = "Its fingerprint, as the others have read it out to you.")
    String fingerprint = "";

    @Override
    public Integer call() throws IOException {
      return take(
          "/v1/roster/accept",
          Map.of("roster", RosterFile.read(roster).toJson(), "fingerprint", fingerprint),
          step ->
              step.has("nextRoster")
                  ? "The next roster is accepted"
                  : "No next roster is accepted");
    }
  }

  /** {@code antiphon switch}. */
  @Command(
      name = "switch",
      description =
          "Go over to the accepted roster for good. The nodes that accepted it follow the server; a node can also go ahead alone.",
      sortOptions = false,
      footerHeading = "%nExample:%n",
      footer = "  antiphon switch hub")
  public static final class Switch extends RosterStep {
    @Option(
        names = "--timeout",
        paramLabel = "SECONDS",
        description =
            "How long to wait for unfinished rounds. New queries wait meanwhile. Default: 60.")
    int timeout = 60;

    @Option(
        names = "--give-up",
        description =
            "After that time, close them for good and switch. Otherwise the old roster stays.")
    boolean giveUp;

    @Override
    public Integer call() throws IOException {
      if (timeout < 0 || timeout > Submission.MAX_WAIT.toSeconds()) {
        throw new IllegalArgumentException(
            "--timeout must be from 0 to " + Submission.MAX_WAIT.toSeconds());
      }
      return take(
          "/v1/roster/switch",
          Map.of("waitSeconds", timeout, "giveUp", giveUp),
          step -> "Switched, and the old roster is retired");
    }
  }
}
