package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.deploy.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A trial whose users set a part of their budget aside. */
class GaussianClusterTest {
  private static final String TABLE = "age\n" + "40\n".repeat(30);
  private static final String COUNT = "SELECT COUNT(*) AS n FROM data WHERE age > 0";
  private static final String GAUSSIAN = "sql %s --epsilon 1 --delta 1e-6";

  @TempDir Path root;

  @Test
  @Timeout(300)
  void sevenQueriesArePaidForAndTheAccountOutlivesARestart() throws Exception {
    Path user = root.resolve("user-1");
    try (TrialParties parties =
        TrialParties.init(root, TABLE, " --gaussian-budget 3 --delta 1e-6", "budget = 4").start()) {
      assertThat(parties.query(GAUSSIAN + " --explain", COUNT).text())
          .contains("without --delta", "for 7 of these, and for 1 without");
      JsonNode first = parties.query(GAUSSIAN + " --json", COUNT).json();
      assertThat(first.get("mu").asDouble()).isEqualTo(0.236704);
      assertThat(first.get("delta").asDouble()).isEqualTo(1e-6);
      assertThat(first.get("rho").asDouble()).isCloseTo(0.028014, within(1e-6));
      assertThat(first.get("pure").asBoolean()).isFalse();
      for (int i = 1; i < 7; i++) {
        assertThat(parties.query(GAUSSIAN, COUNT).text()).contains("mu 0.236704");
      }
      assertThat(parties.query(GAUSSIAN, COUNT).err()).contains("its Gaussian budget has a mu of");
      parties.query("sql %s --epsilon 1", COUNT).text();
      assertThat(Run.of("schema %s", root.resolve("server")).text())
          .contains("0 of 4", "3 at delta 1e-6");
      assertThat(Run.of("releases %s", root.resolve("server")).text())
          .contains("epsilon 1 and delta 1e-6");
      assertThat(parties.call("user-1", "/metrics", null).body())
          .contains("antiphon_gaussian_used_epsilon 2.8");
    }
    assertThat(Run.of("status %s", user).out()).contains("4 spent of 4", "of 3 at delta 1e-6");
    assertThat(Run.of("log %s", user).text())
        .contains("mu 0.236704 from the Gaussian part", "1, which makes 4");
    new TrialParties(root).append("user-1", "policy { budget = 10, gaussian-budget = 6 }");
    assertThatThrownBy(() -> Node.start(user)).hasMessageContaining("open account 2");
    new TrialParties(root).append("user-1", "policy.gaussian-account = 2");
    try (Node node = Node.start(user)) {
      assertThat(node.status().budget().remaining()).isZero();
      assertThat(node.status().budget().gaussian().used()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--delta 1e-6, go together",
    "--gaussian-budget 101 --delta 1e-6, a part of --budget",
    "--gaussian-budget 1 --delta 2, --delta: delta must be"
  })
  void initRefusesAPartThatMakesNoSense(String flags, String cause) throws IOException {
    Run.of(
            "init %s --data %s " + flags,
            root.resolve("t"),
            Files.writeString(root.resolve("in.csv"), TABLE))
        .assertRefused(cause);
    assertThat(root.resolve("t")).doesNotExist();
  }
}
