package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.internal.Fit;
import dev.antiphon.protocol.noise.internal.TailSampler;
import java.math.BigInteger;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TailedPlanTest {
  private static final Epsilon ONE = Epsilon.of(1);

  @ParameterizedTest
  @CsvSource({"0.4, 3", "1, 2", "1, 4", "2, 1", "5, 1", "5, 3", "30, 1"})
  void everyNeighbouringPairAgreesWithTheCertificate(double value, int periodBits) {
    Epsilon epsilon = Epsilon.of(value);
    for (long narrowPoints = 1; narrowPoints <= 8; narrowPoints++) {
      NoisePlan whole = NoisePlan.of(epsilon, 3, narrowPoints);
      TailedPlan plan = TailedPlan.of(whole, periodBits, 2).orElseThrow();
      StaircaseLaw core = whole.law().core(periodBits);
      Coin ratio = new Coin(plan.ratioNumerator(), plan.ratioBits());
      double loss = bruteForceLoss(core, ratio);
      // Where copies overlap they soften the core's steepest move, so the bound may have slack.
      assertThat(plan.certificate().certifiedEpsilon())
          .isBetween(loss - 1e-13, loss + 1e-3)
          .isLessThan(value);

      Coin lighter = new Coin(ratio.threshold().subtract(BigInteger.ONE), ratio.bits());
      assertThat(bruteForceLoss(core, lighter)).isGreaterThan(value);
      assertThatIllegalStateException()
          .isThrownBy(() -> Certificate.checkTailed(core, lighter, epsilon));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 2, 3, 3, 3", "1, 2, 4, 3, 6", "2, 1, 2, 3, 1", "1, 2, 3, 1, 1"})
  void costsAndIntervalsAreThoseOfTheConvolution(
      double epsilon, int periodBits, int contributors, int gridBits, int narrowPoints) {
    NoisePlan whole = NoisePlan.of(Epsilon.of(epsilon), gridBits, narrowPoints);
    TailedPlan plan = TailedPlan.of(whole, periodBits, contributors).orElseThrow();
    double[] masses = convolution(whole.law().core(periodBits), plan, contributors);
    int centre = masses.length / 2;
    Loss jump = error -> Math.abs(error) > 5.3 ? 3 : 1;
    for (Loss loss : List.of(Loss.squared(), Loss.absolute(), Loss.power(3), jump)) {
      assertThat(plan.expectedCost(loss, 2))
          .isCloseTo(
              mean(masses, n -> loss.of(Math.scalb(2 * (n + 0.5), -gridBits))),
              withinPercentage(1e-4));
      if (gridBits == 1) {
        assertThat(plan.expectedCountCost(loss))
            .isCloseTo(mean(masses, n -> loss.of(Math.floorDiv(n + 1, 2))), withinPercentage(1e-4));
      }
    }
    for (double confidence : new double[] {0.5, 0.9, 0.95, 0.99, 0.999, 0.999999}) {
      int width = 0;
      for (double inside = 0; inside < confidence; width++) {
        inside += 2 * masses[centre + width];
      }
      assertThat(plan.halfWidth(confidence)).isEqualTo(width);
    }
    assertThat(mean(masses, n -> Math.abs(n) > plan.maxMagnitude() ? 1 : 0))
        .isPositive()
        .isLessThan(0x1p-128);
  }

  @Test
  void theTailsMomentIsThatOfTheirLaw() {
    TailedPlan plan = TailedPlan.of(NoisePlan.of(ONE, 1, 1), 2, 3).orElseThrow();
    double w = ratio(plan);
    double one =
        IntStream.rangeClosed(-99, 99)
            .mapToDouble(j -> twoSided(w, j) * Math.exp(0.3 * 5 * j))
            .sum();
    assertThat(plan.tailsLogMoment(0.3)).isCloseTo(3 * Math.log(one), within(1e-12));
    assertThat(plan.tailsLogMoment(-Math.log(w) / 5 + 1e-9)).isInfinite();
  }

  @Test
  void withoutTailsItIsTheWholePlan() {
    NoisePlan whole = NoisePlan.of(ONE, Loss.squared());
    TailedPlan plan = TailedPlan.of(whole, TailedPlan.NO_TAILS, 3).orElseThrow();
    assertThat(plan.circuit().andGates()).isEqualTo(whole.circuit().andGates());
    assertThat(plan.certificate()).hasToString(whole.certificate().toString());
    assertThat(plan.maxMagnitude()).isEqualTo(whole.maxMagnitude());
    assertThat(plan.halfWidth(0.95)).isEqualTo(whole.halfWidth(0.95));
    assertThat(plan.tailsLogMoment(0.9)).isZero();
    assertThat(new TailSampler(plan).draw(Fit.prg(1))).isZero();
  }

  @Test
  void aCoreThatIsTooShortOrTooLongIsRefused() {
    NoisePlan whole = NoisePlan.of(Epsilon.of(0.1), Loss.squared());
    assertThat(List.of(-1, 1, 4, 12, 64)).allMatch(bits -> TailedPlan.of(whole, bits, 2).isEmpty());
    assertThat(TailedPlan.of(whole, 6, 2)).isPresent();
    assertThat(TailedPlan.of(whole, 6, 100_000)).isEmpty();
  }

  /** Both tests are seeded. */
  @Test
  void aTailIsATwoSidedGeometricNumberOfSpacings() {
    TailedPlan plan = TailedPlan.of(NoisePlan.of(ONE, Loss.squared()), 1, 2).orElseThrow();
    assertThat(plan.spacing()).isEqualTo(3L << NoisePlan.GRID_BITS);
    TailSampler sampler = new TailSampler(plan);
    Prg prg = Fit.prg(1);
    double w = ratio(plan);
    assertThat(Fit.pValue(() -> sampler.draw(prg) / plan.spacing(), j -> twoSided(w, j), 30))
        .isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(() -> sampler.draw(prg) / plan.spacing(), j -> twoSided(1.05 * w, j), 30))
        .isLessThan(Fit.ALARM);
  }

  private static double ratio(TailedPlan plan) {
    return Math.scalb(plan.ratioNumerator().doubleValue(), -plan.ratioBits());
  }

  private static double twoSided(double w, long j) {
    return (1 - w) / (1 + w) * Math.pow(w, (double) Math.abs(j));
  }

  private static double mean(double[] masses, LongToDoubleFunction of) {
    return IntStream.range(0, masses.length)
        .mapToDouble(i -> masses[i] * of.applyAsDouble(i - masses.length / 2))
        .sum();
  }

  /** Returns the law of the core plus each contributor's tail, with 0 in the middle. */
  private static double[] convolution(StaircaseLaw core, TailedPlan plan, int contributors) {
    int spacing = (int) plan.spacing();
    int copies = 80;
    double[] masses =
        IntStream.range(-copies * spacing, copies * spacing)
            .mapToDouble(value -> Laws.mass(core, value).doubleValue())
            .toArray();
    double[] weights =
        IntStream.range(0, 2 * copies).mapToDouble(j -> twoSided(ratio(plan), j)).toArray();
    for (int contributor = 0; contributor < contributors; contributor++) {
      double[] next = new double[masses.length];
      for (int to = 0; to < next.length; to++) {
        for (int from = to % spacing; from < next.length; from += spacing) {
          next[to] += masses[from] * weights[Math.abs(to - from) / spacing];
        }
      }
      masses = next;
    }
    return masses;
  }

  /** Returns the largest log ratio of two values at most a period apart, over seven copies. */
  private static double bruteForceLoss(StaircaseLaw core, Coin ratio) {
    int spacing = Laws.bound(core) + (int) core.periodPoints();
    double[] own =
        IntStream.range(-spacing, spacing)
            .mapToDouble(value -> Laws.mass(core, value).doubleValue())
            .toArray();
    double w = ratio.probability().doubleValue();
    double[] masses = new double[8 * spacing];
    for (int copy = -3; copy <= 3; copy++) {
      for (int i = 0; i < own.length; i++) {
        masses[(copy + 3) * spacing + i] += Math.pow(w, Math.abs(copy)) * own[i];
      }
    }
    double worst = 0;
    for (int i = spacing; i < 7 * spacing; i++) {
      for (int j = i + 1; j <= i + core.periodPoints() && j < 7 * spacing; j++) {
        worst = Math.max(worst, Math.abs(Math.log(masses[i] / masses[j])));
      }
    }
    return worst;
  }
}
