package dev.antiphon.simulator;

import static dev.antiphon.simulator.Experiments.errorsOff;
import static dev.antiphon.simulator.Experiments.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every test here is seeded. */
class ProtocolEngineTest {
  private static final String ROUNDS =
      "engine = protocol, measure = rounds, users = 5, collusion = 1, epsilon = 1\n";

  @TempDir Path folder;

  @Test
  void agreesWithTheIdealEngineOver8000Samples() {
    String settings =
        "mechanisms = [ring, rotated, divisible], users = 3, collusion = 1, epsilon = 3\n"
            + "sensitivity = 2, loss = absolute, samples = 8000\n";
    List<Map<String, Object>> ideal = Experiments.run(folder, settings).rows();
    List<Map<String, Object>> real = Experiments.run(folder, settings + "engine = protocol").rows();

    for (int row = 0; row < 3; row++) {
      double closedForm = number(ideal.get(row), "expectedCost");
      assertThat(errorsOff(real.get(row), closedForm)).isLessThan(4);
      assertThat(number(real.get(row), "expectedCost"))
          .isCloseTo(closedForm, withinPercentage(0.1));
    }
    assertThat(real.get(0)).containsEntry("attempts", 1.0).containsKeys("bytes", "messages");
    double laplace = 2.0 / 3;
    assertThat(errorsOff(real.get(0), laplace)).isGreaterThan(8);
  }

  @Test
  void aSeedRepeatsRoundsOnABadNetworkWithAnyWorkers() {
    Path file =
        Experiments.file(
            folder,
            ROUNDS
                + "mechanisms = ring, samples = 2\n"
                + "network { latency = 20ms, jitter = 30ms, loss = 0.1, dropouts = 0.2 }");

    List<Map<String, Object>> rows = Simulator.builder().workers(1).build().run(file).rows();

    assertThat(rows.get(0)).containsKey("measuredCost");
    assertThat(Simulator.builder().workers(2).build().run(file).rows()).isEqualTo(rows);
  }

  @Test
  void reportsWhatTheNetworkDidToARound() {
    List<Map<String, Object>> rows =
        Experiments.run(
                folder,
                ROUNDS
                    + """
                    mechanisms = divisible, samples = 3
                    network = [
                      { latency = 10ms }
                      { latency = 10ms, partition = 0.4, partition-length = 3s }
                      { latency = 10ms, partition = 0.4, partition-start = 25ms, partition-length = 1h }
                      { latency = 10ms, loss = 1 }
                    ]
                    """)
            .rows();

    assertThat(rows)
        .extracting(row -> number(row, "completed"))
        .containsExactly(1.0, 1.0, 1.0, 0.0);
    assertThat(number(rows.get(0), "simulatedSeconds"))
        .isCloseTo(number(rows.get(0), "rounds") * 0.010, withinPercentage(20));
    assertThat(number(rows.get(1), "simulatedSeconds")).isGreaterThan(3);
    assertThat(number(rows.get(1), "participants")).isEqualTo(5);
    assertThat(number(rows.get(2), "participants")).isEqualTo(3);
    assertThat(number(rows.get(2), "attempts")).isEqualTo(2);
    assertThat(rows.get(3)).containsEntry("failed", 1.0).doesNotContainKey("measuredCost");
  }

  /** Four of the five users are holders, and any two of them can open the round. */
  @Test
  void aRoundWhoseHoldersStopAtTheCommitIsReportedAsWaiting() {
    List<Map<String, Object>> rows =
        Experiments.run(
                folder,
                ROUNDS
                    + "mechanisms = divisible, samples = 3\n"
                    + "network { dropouts = [0.4, 0.8], dropout-at = commit }")
            .rows();

    assertThat(rows.get(0)).containsEntry("completed", 1.0).containsEntry("participants", 5.0);
    assertThat(rows.get(1)).containsEntry("waiting", 1.0).doesNotContainKey("measuredCost");
  }
}
