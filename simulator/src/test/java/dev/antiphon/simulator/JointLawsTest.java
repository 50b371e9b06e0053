package dev.antiphon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.simulator.model.Fault;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Gaussian and the Laplace in experiments and in the audit. Everything is seeded. */
class JointLawsTest {
  @TempDir Path folder;

  @Test
  void onlyTheJointGaussianKeepsACuratorsErrorAtEveryBound() {
    List<Map<String, Object>> rows =
        Experiments.run(
                folder,
                """
        mechanisms = [independent-gaussian, divisible-gaussian, ring-gaussian, central-gaussian]
        users = 10, collusion = [5, 9], epsilon = 1, samples = 20000
        """)
            .rows();
    double[] ratios = {10, 10, 2, 10, 1.005, 1.009, 1, 1};
    assertThat(rows).hasSize(ratios.length);
    for (int i = 0; i < ratios.length; i++) {
      double cost = ratios[i] * 4.2247 * 4.2247;
      assertThat(Experiments.number(rows.get(i), "expectedCost"))
          .isCloseTo(cost, withinPercentage(0.2));
      assertThat(Math.abs(Experiments.errorsOff(rows.get(i), cost))).isLessThan(5);
    }
  }

  @ParameterizedTest
  @CsvSource({"ring-gaussian, cost, 2000, 17.87", "ring-laplace, rounds, 12, 2.01"})
  void theProtocolEngineRunsBoth(String mechanism, String measure, int samples, double cost) {
    Map<String, Object> row =
        Experiments.run(
                folder,
                "engine = protocol, users = 2, epsilon = 1, mechanisms = %s, measure = %s, samples = %d"
                    .formatted(mechanism, measure, samples))
            .rows()
            .get(0);
    assertThat(Experiments.number(row, "expectedCost")).isCloseTo(cost, withinPercentage(1));
    assertThat(Math.abs(Experiments.errorsOff(row, cost))).isLessThan(5);
  }

  @ParameterizedTest
  @CsvSource({
    "ring-gaussian, NONE, false", "ring-gaussian, HALF_SCALE, true",
        "ring-gaussian, KNOWN_AGGREGATE, true",
    "ring-laplace, NONE, false", "ring-laplace, HALF_SCALE, true",
        "ring-laplace, KNOWN_AGGREGATE, true"
  })
  void theAuditPassesBothAndCatchesAFault(String mechanism, Fault fault, boolean violated) {
    Audit audit = Audit.of(mechanism, Epsilon.of(1)).users(3).fault(fault).samples(10_000);
    AuditResult result =
        (mechanism.endsWith("gaussian") ? audit.delta(Delta.of("0.01")) : audit).run();
    assertThat(result.exceedsClaim()).isEqualTo(violated);
    assertThat(result.lowerBound()).isGreaterThan(0.4);
  }
}
