package dev.antiphon.simulator;

import static dev.antiphon.simulator.Experiments.errorsOff;
import static dev.antiphon.simulator.Experiments.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Staircase;
import dev.antiphon.simulator.model.NoiseMechanism;
import dev.antiphon.simulator.model.Setting;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every test here is seeded. */
class IdealEngineTest {
  @TempDir Path folder;

  @Test
  void figureOneMeetsItsClosedFormsOverHalfAMillionSamples() {
    List<Map<String, Object>> rows =
        Simulator.builder().build().run(Experiments.SHIPPED.resolve("paper-figure-1.conf")).rows();

    assertThat(rows).hasSize(50);
    rows.forEach(row -> assertThat(errorsOff(row, number(row, "expectedCost"))).isLessThan(4));
    Map<Object, Map<String, Object>> atOne =
        rows.stream()
            .filter(row -> number(row, "epsilon") == 1)
            .collect(Collectors.toMap(row -> row.get("mechanism"), row -> row));
    assertThat(number(atOne.get("ring"), "optimalCost")).isCloseTo(7.672, within(5e-4));
    assertThat(number(atOne.get("independent-laplace"), "expectedCost"))
        .isCloseTo(16, within(1e-9));
    // The same comparison tells a Laplace for each user from a staircase for each.
    double staircases = number(atOne.get("independent-staircase"), "expectedCost");
    assertThat(errorsOff(atOne.get("independent-laplace"), staircases)).isGreaterThan(8);
  }

  @Test
  void otherLossesTreesAndBoundsMeetTheirClosedFormsOver40000Samples() {
    List<Map<String, Object>> rows =
        Experiments.run(
                folder,
                """
                mechanisms = [independent-laplace, divisible, rotated, ring]
                loss = [absolute, "power:1.5"], rotation = [haar, helmert], calibration = [tight, paper]
                users = 7, collusion = [0, 6], epsilon = [0.3, 4], sensitivity = 3, samples = 40000
                """)
            .rows();

    assertThat(rows).hasSize(2 * 2 * (1 + 2 + 4 + 1));
    for (Map<String, Object> row : rows) {
      assertThat(errorsOff(row, number(row, "expectedCost"))).as("%s", row).isLessThan(4);
      if (row.get("mechanism").equals("rotated")) {
        assertThat(number(row, "noiseWidth"))
            .isCloseTo(number(row, "expectedNoiseWidth"), withinPercentage(1.5));
      }
    }
  }

  @Test
  void divisibleNoiseOutlastsOneUserEvenWithNoCollusion() {
    String text =
        "mechanisms = divisible, users = 3, collusion = [0, 1], epsilon = 1, samples = 40000";

    // Two of the three shares make up a Laplace of variance 2.
    assertThat(Experiments.run(folder, text).rows())
        .hasSize(2)
        .allSatisfy(
            row -> {
              assertThat(number(row, "expectedCost")).isCloseTo(3, within(1e-9));
              assertThat(errorsOff(row, 3)).isLessThan(4);
            });
  }

  @Test
  void paperCalibrationIsThePapersLaw() {
    Map<String, Object> row =
        Experiments.run(
                folder,
                "mechanisms = rotated, calibration = paper, users = 50, sensitivity = 2\n"
                    + "epsilon = 5, epsilon0 = 1, samples = 20000")
            .rows()
            .get(0);

    double gamma = Staircase.optimum(Epsilon.of(5), 2, Loss.squared()).gamma();
    assertThat(errorsOff(row, Staircase.cost(Epsilon.of(1), gamma, 2, Loss.squared())))
        .isLessThan(4);
    assertThat(number(row, "expectedCost")).isGreaterThan(1.01 * 7.672);
    double lambda = 2.0 * 49 / (5 - 1);
    assertThat(number(row, "noiseWidth"))
        .isCloseTo(lambda * Math.sqrt(2 * 49.0 / 50), withinPercentage(1));
  }

  @Test
  void theSeedAloneDecidesTheResults() {
    String settings = "mechanisms = [ring, rotated], epsilon = 1, samples = 3000\n";
    Path file = Experiments.file(folder, settings + "users = [4000, 2]");
    List<Map<String, Object>> one = Simulator.builder().workers(1).build().run(file).rows();

    assertThat(Simulator.builder().workers(7).build().run(file).rows()).isEqualTo(one);
    assertThat(Simulator.builder().seed(2).build().run(file).rows())
        .doesNotContainAnyElementsOf(one);
    assertThat(Experiments.run(folder, settings + "users = 2").rows()).isSubsetOf(one);
  }

  @Test
  void takesAMechanismAndALossOfTheCallers() {
    NoiseMechanism uniform =
        new NoiseMechanism() {
          @Override
          public String name() {
            return "uniform";
          }

          @Override
          public Sampler sampler(Setting setting, RandomGenerator random) {
            return noise -> noise[0] = random.nextDouble(4 * setting.sensitivity());
          }
        };
    Loss missed =
        new Loss() {
          @Override
          public double of(double error) {
            return Math.abs(error) > 1 ? 1 : 0;
          }

          @Override
          public String name() {
            return "missed";
          }
        };
    Path file =
        Experiments.file(
            folder,
            "mechanisms = [uniform, ring], loss = missed, users = 2, epsilon = 1, samples = 20000");

    List<Map<String, Object>> rows =
        Simulator.builder().mechanism(uniform).loss(missed).build().run(file).rows();

    assertThat(errorsOff(rows.get(0), 0.75)).isLessThan(4);
    assertThat(rows.get(0)).doesNotContainKey("expectedCost");
    assertThat(errorsOff(rows.get(1), Math.exp(-1))).isLessThan(4);
    assertThatThrownBy(() -> Simulator.builder().loss(Loss.squared()).build())
        .hasMessage("two losses are named squared");
  }

  @Test
  void aTrialThatThrowsEndsTheRunWithItsCause() {
    NoiseMechanism broken =
        new NoiseMechanism() {
          @Override
          public String name() {
            return "broken";
          }

          @Override
          public Sampler sampler(Setting setting, RandomGenerator random) {
            throw new ArithmeticException("no such law");
          }
        };
    Path file =
        Experiments.file(folder, "mechanisms = broken, users = 2, epsilon = 1, samples = 9");

    assertThatThrownBy(() -> Simulator.builder().mechanism(broken).build().run(file))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("no such law");
  }
}
