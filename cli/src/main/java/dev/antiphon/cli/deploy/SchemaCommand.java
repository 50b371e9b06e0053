package dev.antiphon.cli.deploy;

import static dev.antiphon.cli.deploy.Replies.text;
import static dev.antiphon.cli.deploy.Replies.texts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Page;
import dev.antiphon.node.deploy.FolderApi;
import dev.antiphon.protocol.noise.Delta;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code antiphon schema}. */
@Command(
    name = "schema",
    description = "Show the columns that the users offer, their limits and the budgets left.",
    footerHeading = "%nExample:%n",
    footer = "  antiphon schema trial/server")
public final class SchemaCommand extends ClientCommand implements Callable<Integer> {
  private static final int MAX_KEYS = 12;

  @Option(names = "--json", description = "Print one JSON object, with every key.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    if (isFolder()) {
      FolderApi.ofServer(Path.of(server)).close();
    }
    String reply = client().call("GET", "/v1/schema", "");
    if (json) {
      out().println(reply);
    } else {
      print(Replies.read(reply));
    }
    return 0;
  }

  private void print(JsonNode schema) {
    Page page = new Page(out(), "What the users of " + text(schema, "server") + " offer");
    JsonNode users = schema.path("users");
    if (!users.isEmpty()) {
      List<List<String>> columns = new ArrayList<>();
      columns.add(List.of("Column", "Type", "Gaps", "Offered by", "Bounds and keys"));
      schema.path("columns").forEach(column -> columns.add(column(column, users.size())));
      List<List<String>> limits = new ArrayList<>();
      limits.add(List.of("User", "Budget left", "Protects", "Limits"));
      users.forEach(user -> limits.add(user(user)));
      page.table("<<<<<", columns).gap().table("<<<<", limits).gap();
      printGaussianParts(users, page);
    }
    List<String> absent = texts(schema, "absent");
    page.item("Absent", absent.isEmpty() ? "nobody" : String.join(", ", absent));
    JsonNode analyst = schema.path("analyst");
    if (analyst.isObject()) {
      page.item("You", "%s, with %s left".formatted(text(analyst, "name"), budgetLeft(analyst)));
    }
  }

  private static void printGaussianParts(JsonNode users, Page page) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("User", "Gaussian part", "Used", "Mu left"));
    for (JsonNode user : users) {
      JsonNode part = user.path("gaussian");
      if (part.isObject()) {
        rows.add(
            List.of(
                text(user, "name"),
                text(part, "epsilon") + " at delta " + new Delta(part.path("delta").decimalValue()),
                text(part, "used"),
                text(part, "muLeft") + " of " + text(part, "mu")));
      }
    }
    if (rows.size() > 1) {
      page.table("<<<<", rows).gap();
    }
  }

  private static List<String> column(JsonNode column, int users) {
    List<String> known = new ArrayList<>();
    if (column.has("min")) {
      known.add(text(column, "min") + " to " + text(column, "max"));
    }
    List<String> keys = texts(column, "keys");
    if (!keys.isEmpty()) {
      known.add(
          String.join(", ", keys.subList(0, Math.min(keys.size(), MAX_KEYS)))
              + (keys.size() > MAX_KEYS ? " and " + (keys.size() - MAX_KEYS) + " more" : ""));
    }
    List<String> offering = texts(column, "users");
    return List.of(
        text(column, "name"),
        text(column, "type"),
        column.path("gaps").asBoolean() ? "yes" : "no",
        offering.size() == users ? "all" : String.join(", ", offering),
        String.join("; ", known));
  }

  private static List<String> user(JsonNode user) {
    List<String> limits = new ArrayList<>();
    if (user.path("paused").asBoolean()) {
      limits.add("PAUSED");
    }
    if (text(user, "approval").equals("manual")) {
      limits.add("manual approval");
    }
    if (text(user, "security").equals("active")) {
      limits.add("active security");
    }
    if (user.has("maxEpsilon")) {
      limits.add("epsilon <= " + text(user, "maxEpsilon"));
    }
    limits.add("users >= " + text(user, "minUsers"));
    limits.add("collusion >= " + text(user, "minCollusion") + " or all others");
    return List.of(
        text(user, "name"),
        user.has("budget") ? budgetLeft(user) : "no limit",
        user.has("person") ? "people, by " + text(user, "person") : "rows",
        String.join(", ", limits));
  }

  private static String budgetLeft(JsonNode account) {
    return text(account, "remaining") + " of " + text(account, "budget");
  }
}
