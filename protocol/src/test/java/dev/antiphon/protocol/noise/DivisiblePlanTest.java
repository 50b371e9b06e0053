package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.noise.internal.Fit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.hipparchus.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DivisiblePlanTest {
  private static final Epsilon ONE = Epsilon.of(1);
  private static final long POINTS = 1 << 24;

  @ParameterizedTest
  @CsvSource({"1, 1, 2, 0", "0.5, 3, 5, 2", "30, 1, 4, 3", "2, 9, 30, 29"})
  void aNarrowLawEqualsTheConvolutionOfTwoNegativeBinomials(
      double epsilon, long points, int users, int collusion) {
    DivisiblePlan plan = DivisiblePlan.of(Epsilon.of(epsilon), points, users, collusion);
    double[] side =
        LongStream.range(0, 1000)
            .mapToDouble(
                Fit.negativeBinomial(
                    (double) users / (users - Math.max(1, collusion)), points / epsilon))
            .toArray();
    double[] magnitudes = new double[side.length];
    for (int up = 0; up < side.length; up++) {
      for (int down = 0; down < side.length; down++) {
        magnitudes[Math.abs(up - down)] += side[up] * side[down];
      }
    }
    for (Loss loss : List.of(Loss.squared(), Loss.absolute(), x -> Math.abs(x) >= 0.5 ? 3 : 0)) {
      double sum =
          IntStream.range(0, 1000).mapToDouble(k -> magnitudes[k] * loss.of(k * 0.5)).sum();
      assertThat(plan.expectedCost(loss, 0.5)).isCloseTo(sum, withinPercentage(1e-6));
    }
    int halfWidth = (int) plan.halfWidth(0.95);
    assertThat(Arrays.stream(magnitudes, 0, halfWidth + 1).sum()).isGreaterThanOrEqualTo(0.95);
    assertThat(Arrays.stream(magnitudes, 0, halfWidth).sum()).isLessThan(0.95);
    assertThat(Arrays.stream(magnitudes).skip(plan.maxMagnitude() + 1).sum()).isLessThan(0x1p-128);
  }

  @Test
  void theCuratorsWideLawIsLaplace() {
    DivisiblePlan plan = DivisiblePlan.of(ONE, POINTS, 7, 0);
    assertThat(plan.curatorCost(Loss.power(3), 1.0 / POINTS)).isCloseTo(6, withinPercentage(1e-4));
    assertThat(plan.curatorCost(x -> Math.abs(x) > 2 ? 1 : 0, 1.0 / POINTS))
        .isCloseTo(Math.exp(-2), withinPercentage(1e-4));
    assertThat(
            (double) DivisiblePlan.of(ONE, POINTS, Integer.MAX_VALUE, 0).halfWidth(0.95) / POINTS)
        .isCloseTo(Math.log(20), withinPercentage(1e-4));
  }

  @Test
  void aUserWhoTakesItsOwnShareOffTheReleaseStillFacesAWholeLaplace() {
    assertThat(DivisiblePlan.of(ONE, POINTS, 2, 0).honestUsers()).isOne();
    assertThat(DivisiblePlan.of(ONE, POINTS, 7, 0).honestUsers()).isEqualTo(6);
  }

  @ParameterizedTest
  @CsvSource({"1, 10, 7", "0.0001, 3, 1", "30, 10000, 9999"})
  void aWideLawHasTheMomentsOfADifferenceOfGammas(double epsilon, int users, int collusion) {
    DivisiblePlan plan = DivisiblePlan.of(Epsilon.of(epsilon), POINTS, users, collusion);
    double shape = (double) users / (users - collusion);
    double pointSize = epsilon / POINTS;
    double absolute =
        2 * Math.exp(Gamma.logGamma(shape + 0.5) - Gamma.logGamma(shape)) / Math.sqrt(Math.PI);
    assertThat(plan.expectedCost(Loss.squared(), pointSize))
        .isCloseTo(2 * shape, withinPercentage(1e-7));
    assertThat(plan.expectedCost(Loss.absolute(), pointSize))
        .isCloseTo(absolute, withinPercentage(1e-4));
    assertThat(plan.expectedCost(x -> x * x * x * x, pointSize))
        .isCloseTo(12 * shape * (shape + 1), withinPercentage(1e-4));
    assertThat(plan.certifiedEpsilon())
        .isLessThan(epsilon)
        .isCloseTo(epsilon, withinPercentage(1e-9));
  }

  @Test
  void theScaleIsRoundedUp() {
    assertThat(DivisiblePlan.of(Epsilon.of(3), POINTS, 2, 1).scale()).isEqualTo("5592405.333339");
  }

  @Test
  void refusesBadArguments() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DivisiblePlan.of(ONE, 1, 3, 3))
        .withMessageContaining("collusion");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DivisiblePlan.of(ONE, 1, 3, -1))
        .withMessageContaining("collusion");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DivisiblePlan.of(ONE, 0, 3, 1))
        .withMessageContaining("sensitivity");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DivisiblePlan.of(ONE, 1L << 56, 3, 1))
        .withMessageContaining("64 bits");
  }
}
