package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.cli.Run;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real federation whose data changes. At epsilon 30 a count is off in under 1 run of 10^12. */
class ReloadCommandTest {
  @TempDir Path root;

  private int count(String value) throws IOException {
    return Run.of(
            "query %s count --where %s --epsilon 30 --json", root.resolve("server"), "v=" + value)
        .json()
        .get("estimate")
        .asInt();
  }

  private void set(String party, String line) throws IOException {
    Path file = root.resolve(party).resolve(party.equals("server") ? "server.conf" : "node.conf");
    Files.writeString(file, "\n" + line + "\n", StandardOpenOption.APPEND);
  }

  @Test
  void newDataAndPolicyHoldTogetherOrNotAtAll() throws IOException {
    Run.of(
            "init %s --users 2 --data jdbc:sqlite::memory: --query %s",
            root, "SELECT 'a' AS v UNION ALL SELECT 'a'")
        .text();
    for (String party : List.of("server", "user-1", "user-2")) {
      set(party, "timing { answer = 1m, silence = 1m }");
    }
    Path ann = root.resolve("user-1");
    Path rows = ann.resolve("data.csv");
    try (Server server = Server.start(root.resolve("server"));
        Node first = Node.start(ann);
        Node second = Node.start(root.resolve("user-2"))) {
      Files.writeString(rows, "w\nsecret\n");
      set("user-1", "policy.budget = 90");
      Run.of("reload %s", ann).assertRefused("the old data and policy stay", "no column 'v'");
      assertThat(first.status().budget().total()).isEqualByComparingTo("100");
      assertThat(count("a")).isEqualTo(2);

      Files.writeString(rows, "v\na\nb\na\na\n");
      set("user-1", "policy.columns = [{ name = v, type = text, categories = [a, b] }]");
      assertThat(Run.of("reload %s", ann).text()).doesNotContainPattern("[0-9]");
      assertThat(count("a")).isEqualTo(4);
      assertThat(first.status().budget().remaining()).isEqualByComparingTo("30");

      assertThat(Run.of("query %s count --where v=c --epsilon 1", root.resolve("server")).err())
          .contains("no category 'c'");
      assertThat(second.status().budget().spent()).isEqualByComparingTo("60");

      set("user-1", "policy.person = v");
      Run.of("reload %s", ann).assertRefused("policy.person cannot change");
      assertThat(server.status().running()).isTrue();
    }
  }

  @Test
  void aDraftHasTypesAndNoValues() throws IOException {
    Path file =
        Files.writeString(
            root.resolve("d.csv"), "age,${x},day\n31,north,2024-01-31\n-99,south,2024-02-01\n");
    String draft = Run.of("policy %s --na -99", file).text();
    assertThat(draft)
        .doesNotContain("31", "north")
        .contains(
            "\"age\", type = number, gaps = true",
            "\"${x}\", type = text",
            "type = date",
            "file.na = \"-99\"");
    Run.of("init %s --users 2 --data %s", root, file).text();
    set("user-1", "data = \"../d.csv\"\n" + draft);
    try (Node node = Node.start(root.resolve("user-1"))) {
      assertThat(node.status().running()).isTrue();
    }
  }
}
