package dev.antiphon.cli.deploy;

import static dev.antiphon.cli.deploy.Replies.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Page;
import dev.antiphon.node.deploy.FolderApi;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands by which a user's owner has its say, whether or not the user is running. */
public final class OwnerCommands {
  private OwnerCommands() {}

  abstract static class OwnerCommand extends FolderCommand implements Callable<Integer> {
    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    /** Makes a call, and returns its reply unless that has been printed as JSON. */
    final @Nullable JsonNode ask(String method, String path, String body) throws IOException {
      String reply;
      try (FolderApi api = FolderApi.ofUser(folder)) {
        reply = api.call(method, path, body);
      }
      if (json) {
        out().println(reply);
      }
      return json ? null : Replies.read(reply);
    }

    final int flip(String path, String done) throws IOException {
      if (ask("POST", path, "") != null) {
        out().println(done);
      }
      return 0;
    }
  }

  abstract static class Decide extends OwnerCommand {
    @Parameters(
        index = "1",
        arity = "0..1",
        paramLabel = "ID",
        description = "The query's id. Without it, list the queries that wait.")
    @Nullable String id;

    final int decide(String path, String title) throws IOException {
      JsonNode reply =
          id == null
              ? ask("GET", "/v1/approvals", "")
              : ask("POST", path, Replies.body(Map.of("id", id)));
      if (reply == null) {
        return 0;
      } else if (id != null) {
        print(title, reply);
        return 0;
      }
      reply.path("approved").forEach(one -> print("Approved and not yet run", one));
      reply.path("waiting").forEach(one -> print("Waiting since " + Replies.time(one), one));
      if (reply.path("waiting").isEmpty()) {
        out().println("No query waits for you; approval is " + text(reply, "approval") + ".");
      } else {
        out().println("Answer with antiphon approve DIR ID, or antiphon deny DIR ID.");
      }
      return 0;
    }

    private void print(String title, JsonNode asked) {
      Page page = new Page(out(), title);
      LogCommand.describe(asked, page);
      if (asked.has("invited")) {
        page.item(
                "Invited",
                String.join(", ", Replies.texts(asked, "invited")) + " (the server's word)")
            .item("Mode", text(asked, "security"));
      }
      if (asked.has("minUsers")) {
        page.item(
            "Your node",
            "accepts no fewer than %s users, and a collusion bound of at least %s or all the others"
                .formatted(text(asked, "minUsers"), text(asked, "minCollusion")));
      }
      page.item("Cost", "epsilon " + Replies.cost(asked)).gap();
    }
  }

  /** {@code antiphon approve}. */
  @Command(
      name = "approve",
      description = "Allow one charge for a query that waits for this user's owner.",
      footerHeading = "%nExample:%n",
      footer = "  antiphon approve trial/user-1")
  public static final class Approve extends Decide {
    @Override
    public Integer call() throws IOException {
      return decide("/v1/approve", "Approved for one charge");
    }
  }

  /** {@code antiphon deny}. */
  @Command(
      name = "deny",
      description = "Refuse a query that waits, or take back an approval that is not yet used.",
      footerHeading = "%nExample:%n",
      footer = "  antiphon deny trial/user-1")
  public static final class Deny extends Decide {
    @Override
    public Integer call() throws IOException {
      return decide("/v1/deny", "Denied");
    }
  }

  /** {@code antiphon pause}. */
  @Command(
      name = "pause",
      description = "Make a user refuse every query, even after a restart, until it is resumed.",
      footerHeading = "%nExample:%n",
      footer = {"  antiphon pause trial/user-1", "  antiphon resume trial/user-1"})
  public static final class Pause extends OwnerCommand {
    @Override
    public Integer call() throws IOException {
      return flip("/v1/pause", "Paused: it refuses every query until antiphon resume.");
    }
  }

  /** {@code antiphon resume}. */
  @Command(
      name = "resume",
      description = "Let a paused user answer queries again.",
      footerHeading = "%nExample:%n",
      footer = "  antiphon resume trial/user-1")
  public static final class Resume extends OwnerCommand {
    @Override
    public Integer call() throws IOException {
      return flip("/v1/resume", "Resumed: it answers queries within its policy.");
    }
  }
}
