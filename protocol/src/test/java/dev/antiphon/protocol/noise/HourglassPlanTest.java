package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.internal.Fit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HourglassPlanTest {
  private static final Epsilon ONE = Epsilon.of(1);
  private static final int GRID = NoisePlan.GRID_BITS;
  private static final int SAMPLES = 64 * 1500;

  @ParameterizedTest
  @ValueSource(doubles = {1, 2.5, 8, 30})
  void everyNeighbouringPairAgreesWithTheCertificate(double epsilon) {
    for (long narrowPoints = 1; narrowPoints < 8; narrowPoints += 2) {
      HourglassPlan plan = HourglassPlan.of(Epsilon.of(epsilon), 3, narrowPoints);
      double loss = bruteForceLoss(plan.laws().get(0), plan.laws().get(1), true);
      assertThat(plan.certificate().certifiedEpsilon())
          .isBetween(loss - 1e-12, epsilon)
          .isCloseTo(loss, within(1e-3));
      assertThat(plan.certificate().log2Delta()).isLessThanOrEqualTo(-128);
    }
  }

  @Test
  void independentNoisesWouldCostTwice() {
    List<StaircaseLaw> laws = HourglassPlan.of(ONE, 3, 3).laws();
    assertThat(bruteForceLoss(laws.get(0), laws.get(1), false)).isGreaterThan(1.99);
  }

  @Test
  void aCountThatDoesNotPayForTheRoundedCoinsLeaksAndIsRejected() {
    StaircaseLaw sum = HourglassPlan.PRECISE.plan(ONE, 3, 3);
    StaircaseLaw count = HourglassPlan.PRECISE.plan(ONE, 1, 1);
    assertThat(bruteForceLoss(sum, count, true)).isGreaterThan(1);
    assertThatIllegalStateException().isThrownBy(() -> new HourglassPlan(ONE, sum, count));
  }

  @Test
  void aHighStairOfAWholePeriodIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> HourglassPlan.of(ONE, 3, 8));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.0001, 0.3, 1, 30})
  void theWeightsAddTwiceTheLevelToTheCountsOwnNoise(double epsilon) {
    HourglassPlan plan = standard(epsilon);
    StaircaseLaw sum = plan.laws().get(0);
    int countFrom = GRID + sum.periodCoins().size() + 2;
    long[] own = plan.weights()[1].clone();
    Arrays.fill(own, 0, countFrom, 0);
    long[][] samples = sample(plan, 64 * 20, plan.weights()[0], plan.weights()[1], own);
    for (long[] one : samples) {
      assertThat(one[1] - one[2]).isEqualTo(2 * level(sum, one[0]));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 3.84, 0.96, 1.92", "4, 0.130, 0.033, 0.065"})
  void theErrorsAreThoseOfThePaper(double epsilon, double count, double middle, double end) {
    HourglassPlan plan = standard(epsilon);
    assertThat(Math.pow(plan.deviation(0, 1), 2)).isCloseTo(count, withinPercentage(2));
    assertThat(Math.pow(plan.deviation(1, -0.5), 2)).isCloseTo(middle, withinPercentage(2));
    assertThat(Math.pow(plan.deviation(1, 0), 2)).isCloseTo(end, withinPercentage(2));
  }

  /** Seeded. The half-width must cover, and four fifths of it must not. */
  @ParameterizedTest
  @ValueSource(doubles = {0.001, 0.5, 2})
  void theDeviationsAndHalfWidthsAreThoseOfTheCircuit(double epsilon) {
    HourglassPlan plan = standard(epsilon);
    long[][] samples = sample(plan, SAMPLES, plan.weights());
    for (double[] weights : new double[][] {{1, 0}, {1, -0.5}, {1, -1}, {1, 3}, {0, 1}}) {
      double[] errors =
          Stream.of(samples)
              .mapToDouble(
                  one ->
                      weights[0] * (one[0] + 0.5) / (1 << GRID)
                          + weights[1] * Math.floorDiv(one[1] + 1, 2))
              .toArray();
      double half = plan.halfWidth(weights[0], weights[1], weights[1], 0.95);
      assertThat(Math.sqrt(DoubleStream.of(errors).map(e -> e * e).sum() / SAMPLES))
          .isCloseTo(plan.deviation(weights[0], weights[1]), withinPercentage(2));
      assertThat(DoubleStream.of(errors).filter(e -> Math.abs(e) <= half).count())
          .isGreaterThan((long) (0.947 * SAMPLES));
      assertThat(DoubleStream.of(errors).filter(e -> Math.abs(e) <= 0.8 * half).count())
          .isLessThan((long) (0.947 * SAMPLES));
    }
  }

  private static HourglassPlan standard(double value) {
    Epsilon epsilon = Epsilon.of(value);
    return HourglassPlan.of(epsilon, GRID, NoisePlan.narrowSteps(epsilon, 1, Loss.squared(), GRID));
  }

  private static long[][] sample(HourglassPlan plan, int count, long[]... weights) {
    Prg prg = Fit.prg(3);
    long[][] samples = new long[count][weights.length];
    for (int first = 0; first < count; first += Long.SIZE) {
      long[] outputs = plan.circuit().evaluate(prg.nextLongs(plan.circuit().inputs()));
      for (int lane = 0; lane < Long.SIZE; lane++) {
        for (int number = 0; number < weights.length; number++) {
          for (int bit = 0; bit < outputs.length; bit++) {
            samples[first + lane][number] += weights[number][bit] * (outputs[bit] >>> lane & 1);
          }
        }
      }
    }
    return samples;
  }

  private static long level(StaircaseLaw law, long value) {
    long magnitude = value < 0 ? ~value : value;
    long level =
        magnitude / law.periodPoints()
            + (magnitude % law.periodPoints() >= law.narrowPoints() ? 1 : 0);
    return value < 0 ? -level : level;
  }

  /**
   * Returns the largest log ratio between two outputs that one step apart explains, short of the
   * laws' ends.
   */
  private static double bruteForceLoss(StaircaseLaw sum, StaircaseLaw count, boolean withLevel) {
    double[] sums = logMasses(sum);
    double[] counts = logMasses(count);
    // The loss is a term in N plus a term in L, so the extremes of the second serve every N.
    double[][] moves = new double[3][];
    for (int levels = 0; levels < moves.length; levels++) {
      int move = 2 - 2 * levels;
      double[] ratios =
          IntStream.range(2, counts.length - 2)
              .mapToDouble(i -> counts[i + move] - counts[i])
              .sorted()
              .toArray();
      moves[levels] = new double[] {ratios[0], ratios[ratios.length - 1]};
    }
    double worst = 0;
    for (int n = 0; n < sums.length; n++) {
      for (int moved = n; moved <= n + sum.periodPoints() && moved < sums.length; moved++) {
        int levels =
            withLevel
                ? (int) (level(sum, moved - Laws.bound(sum)) - level(sum, n - Laws.bound(sum)))
                : 0;
        for (double ratio : moves[levels]) {
          worst = Math.max(worst, Math.abs(sums[moved] - sums[n] + ratio));
        }
      }
    }
    return worst;
  }

  private static double[] logMasses(StaircaseLaw law) {
    return IntStream.range(-Laws.bound(law), Laws.bound(law))
        .mapToDouble(value -> Math.log(Laws.mass(law, value).doubleValue()))
        .toArray();
  }
}
