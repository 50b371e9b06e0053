package dev.antiphon.simulator;

import static dev.antiphon.simulator.Experiments.errorsOff;
import static dev.antiphon.simulator.Experiments.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The run is seeded. */
class CheatingExperimentTest {
  private static final String CHEATING =
      "engine = protocol, measure = cheating, mechanisms = ring, users = 2, samples = 512\n";

  @TempDir Path folder;

  @Test
  void skippedNotGatesRemoveTheNoiseOnlyInPassiveMode() {
    List<Map<String, Object>> rows =
        Experiments.run(
                folder, CHEATING + "epsilon = 1, security = [passive, active], skipped = [0, 1]")
            .rows();

    double geometric = 2 * Math.E / Math.pow(Math.E - 1, 2);
    for (Map<String, Object> row : rows) {
      if (number(row, "skipped") == 0) {
        assertThat(errorsOff(row, geometric)).isLessThan(4);
        assertThat(number(row, "epsilonLowerBound")).isBetween(0.3, 1.0);
      } else if (row.get("security").equals("passive")) {
        assertThat(row).containsEntry("completed", 1.0).containsEntry("measuredCost", 0.0);
        assertThat(number(row, "epsilonLowerBound")).isGreaterThan(4);
      } else {
        assertThat(row).containsEntry("completed", 0.0).containsEntry("epsilonLowerBound", 0.0);
      }
    }
    assertThat(rows).hasSize(4);
  }

  @Test
  void refusesWhatItCannotShow() {
    assertThatThrownBy(() -> Experiments.parse(CHEATING + "epsilon = 30, skipped = 1"))
        .hasMessageContaining("key epsilon");
    assertThatThrownBy(() -> Experiments.parse(CHEATING + "epsilon = 1, skipped = 2"))
        .hasMessageContaining("key skipped");
    assertThatThrownBy(
            () ->
                Experiments.parse(
                    "mechanisms = ring, users = 2, epsilon = 1, samples = 2, security = active"))
        .hasMessageContaining("no effect without measure = cheating");
  }
}
