package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.cli.Run;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnerCommandsTest {
  @TempDir Path root;

  private Run ask(String id, int timeout) {
    return Run.of(
        "query %s count --where v=a --epsilon 1 --id " + id + " --timeout " + timeout,
        root.resolve("server"));
  }

  @Test
  @SuppressWarnings("try")
  void anOwnerListsWhatWaitsAndAnswersIt() throws IOException {
    Run.of(
            "init %s --relay --users 2 --data jdbc:sqlite::memory: --query %s",
            root, "SELECT 'a' AS v UNION ALL SELECT 'a'")
        .text();
    Path ann = root.resolve("user-1");
    Files.writeString(
        ann.resolve("node.conf"), "\npolicy.approval = manual\n", StandardOpenOption.APPEND);
    try (Server server = Server.start(root.resolve("server"));
        Node first = Node.start(ann);
        Node second = Node.start(root.resolve("user-2"))) {
      assertThat(Run.of("approve %s", ann).text()).contains("No query waits");
      assertThat(ask("good", 1).err()).contains("user-1");
      assertThat(ask("bad", 1).code()).isOne();
      assertThat(Run.of("approve %s", ann).text()).contains("Waiting since", "good", "bad");

      assertThat(Run.of("deny %s bad", ann).text()).startsWith("Denied");
      assertThat(ask("bad", 60).err()).contains("its owner denied the query");
      assertThat(Run.of("approve %s good", ann).text()).startsWith("Approved for one charge");
      assertThat(ask("good", 60).out()).contains("Estimate");
      assertThat(first.status().budget().spent()).isEqualByComparingTo("1");
      assertThat(Run.of("releases %s good", root.resolve("server")).text())
          .doesNotContain("0.00 s");

      Run.of("schema hub.example.org:7500").assertRefused("https://hub.example.org:7500");
      assertThat(Run.of("status %s", ann).text()).doesNotContain("Paused");
      Run.of("pause %s", ann).text();
      assertThat(Run.of("status %s", ann).text()).contains("Paused");
      assertThat(Run.of("doctor %s", ann).out()).contains("it is paused");
    }
  }
}
