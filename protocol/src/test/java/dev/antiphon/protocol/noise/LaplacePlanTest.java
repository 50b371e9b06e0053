package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.LaplacePlan.Middle;
import dev.antiphon.protocol.noise.internal.Fit;
import dev.antiphon.protocol.noise.internal.LaplaceSampler;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LaplacePlanTest {
  private static final Epsilon ONE = Epsilon.of(1);
  private static final long GRID = 1 << 24;

  @ParameterizedTest
  @CsvSource({"2, 8, 342", "9, 1000, 588"})
  void plansShareACircuitOfAKnownSize(int few, int many, int gates) {
    LaplacePlan plan = LaplacePlan.of(ONE, GRID, 1, few);
    assertThat(plan.circuit()).isSameAs(LaplacePlan.of(Epsilon.of(3), 99, 500, many).circuit());
    assertThat(plan.circuit().andGates()).isLessThanOrEqualTo(gates);
    assertThat(plan.circuit().depth()).isLessThanOrEqualTo(41);
    assertThat(plan.weights()).hasSize(plan.circuit().outputs());
  }

  @Test
  void aDigitsCircuitReadsEveryBitOfEveryThreshold() {
    AliasTableTest.assertReadsEveryBit(LaplacePlan.digit(64, 4, 72), 36);
    AliasTableTest.assertReadsEveryBit(LaplacePlan.digit(16, 64, 72), 36);
  }

  @ParameterizedTest
  @CsvSource({"0.0001, 1000000, 3", "0.0001, 1000000, 50", "0.3, 2147483647, 8", "30, 1, 9"})
  void theCertifiedEpsilonIsJustUnderWhatWasAsked(String text, int totals, int contributors) {
    Epsilon epsilon = Epsilon.of(text);
    LaplacePlan plan = LaplacePlan.of(epsilon, GRID, totals, contributors);
    double forMove = (double) GRID / plan.scale();
    assertThat(new BigDecimal(plan.certifiedEpsilon())).isLessThanOrEqualTo(epsilon.value());
    assertThat(forMove).isBetween(0.9998 * epsilon.doubleValue(), plan.certifiedEpsilon());
  }

  @Test
  void aWrongConstantIsPaidForOrRefused() {
    AliasTable right = LaplacePlan.digit(64, 4, 72);
    Middle slightly = new Middle(List.of(AliasTableTest.planted(right, 63, 40)), 4);
    assertThat(new LaplacePlan(ONE, GRID, 1000, 3, slightly).scale()).isGreaterThan(GRID * 5 / 4);
    for (Middle wrong :
        List.of(
            new Middle(List.of(AliasTableTest.planted(right, 63, 50)), 4),
            new Middle(List.of(right), 5),
            new Middle(List.of(right, LaplacePlan.digit(16, 64, 72)), 64))) {
      assertThatIllegalStateException()
          .isThrownBy(() -> new LaplacePlan(ONE, GRID, 1000, 3, wrong));
    }
  }

  /** This twin's table is so coarse that its error shows: 8 cells, with thresholds of 5 bits. */
  @Test
  void aSmallTwinLosesMoreThanItsMoveButNoMoreThanItsCertificate() {
    AliasTable table = LaplacePlan.digit(8, 2, 5);
    int sensitivity = 5;
    LaplacePlan plan = new LaplacePlan(ONE, sensitivity, 1, 2, new Middle(List.of(table), 2));
    double[] masses = table.masses().stream().mapToDouble(Enclosure::upperBound).toArray();
    int cell = (int) plan.multiplier();
    double[] law =
        difference(600, g -> masses[g / cell % 8] * Math.exp(-outside(g, plan) / plan.scale()));
    double loss = 0;
    for (int z = 450; z < 750; z++) {
      for (int move = -sensitivity; move <= sensitivity; move++) {
        loss = Math.max(loss, Math.log(law[z] / law[z + move]));
      }
    }
    assertThat(loss).isBetween(1.001 * sensitivity / plan.scale(), plan.certifiedEpsilon());
    assertThat(plan.certifiedEpsilon()).isLessThanOrEqualTo(1);
  }

  /** Seeded, with 200,000 samples. */
  @ParameterizedTest
  @CsvSource({"3, 19", "9, 127"})
  void wholeSamplesAreLaplaceOnlyWithALocalPiece(int contributors, long sensitivity) {
    LaplacePlan plan = LaplacePlan.of(ONE, sensitivity, 1, contributors);
    Prg prg = Fit.prg(1);
    long[] middles =
        LongStream.generate(new ClearSamples(plan.circuit(), plan.weights(), prg))
            .limit(Fit.SAMPLES)
            .map(sum -> plan.multiplier() * sum)
            .toArray();
    LaplaceSampler sampler = new LaplaceSampler(plan);
    LongStream whole = LongStream.of(middles).map(middle -> middle + sampler.draw(prg));
    LongToDoubleFunction law = Fit.discreteLaplace(sensitivity + 1.0);
    assertThat(Fit.pValue(whole.iterator()::nextLong, law, 1000)).isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(LongStream.of(middles).iterator()::nextLong, law, 1000))
        .isLessThan(Fit.ALARM);
  }

  @ParameterizedTest
  @CsvSource({"1, 39", "8, 39", "12, 127"})
  void widthsAndCostsAgreeWithTheExactLaw(int contributors, long sensitivity) {
    LaplacePlan plan = LaplacePlan.of(ONE, sensitivity, 1, contributors);
    double[] law = exactLaw(plan, contributors);
    for (double confidence : new double[] {0.5, 0.95, 1 - 1e-6, 1 - 1e-10}) {
      long width = plan.halfWidth(confidence);
      assertThat(mean(law, x -> Math.abs(x) > width ? 1 : 0)).isLessThanOrEqualTo(1 - confidence);
      assertThat(mean(law, x -> Math.abs(x) > 0.97 * width - 1 ? 1 : 0))
          .isGreaterThan(1 - confidence);
    }
    assertThat(plan.expectedCost(Loss.squared(), 0.5))
        .isCloseTo(mean(law, x -> x * x / 4), withinPercentage(1e-7));
    for (Loss loss : List.<Loss>of(Math::abs, x -> x * x * x * x)) {
      assertThat(plan.expectedCost(loss, 1)).isCloseTo(mean(law, loss), withinPercentage(0.05));
    }
    assertThat(plan.maxMagnitude()).isGreaterThan(89 * plan.scale());
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 8, 9, 700})
  void theVarianceIsWithinFourPercentOfACurators(int contributors) {
    LaplacePlan plan = LaplacePlan.of(ONE, GRID, 3000, contributors);
    assertThat(plan.curatorCost(Loss.squared(), 1.0 / GRID)).isCloseTo(2, withinPercentage(1e-6));
    assertThat(plan.expectedCost(Loss.squared(), 1.0 / GRID)).isStrictlyBetween(2.0, 2.08);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1, 3, sensitivity",
    "1, 0, 3, totals",
    "1, 1, 0, contributors",
    "9223372036854775807, 1, 3, 64 bits",
    "3000000000000, 1, 1000, 64 bits"
  })
  void refusesByName(long sensitivity, int totals, int contributors, String name) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> LaplacePlan.of(Epsilon.of(0.0001), sensitivity, totals, contributors))
        .withMessageContaining(name);
  }

  /** Convolves one Laplace with the other contributors' pieces, out to 50 scales. */
  private static double[] exactLaw(LaplacePlan plan, int contributors) {
    int reach = 50 * (int) plan.scale();
    double[] piece =
        difference(reach, g -> outside(g, plan) == g ? Math.exp(-(double) g / plan.scale()) : 0);
    double[] law =
        IntStream.rangeClosed(-reach, reach)
            .asLongStream()
            .mapToDouble(Fit.discreteLaplace(plan.scale()))
            .toArray();
    for (int other = 1; other < contributors; other++) {
      double[] sum = new double[law.length];
      for (int shift = -reach; shift <= reach; shift++) {
        double mass = piece[reach + shift];
        for (int i = Math.abs(shift); mass > 0 && i < law.length; i++) {
          sum[i + Math.min(0, shift)] += mass * law[i - Math.max(0, shift)];
        }
      }
      law = sum;
    }
    return law;
  }

  /** Returns what is left of a number without its middle. */
  private static double outside(int number, LaplacePlan plan) {
    long span = plan.multiplier() * plan.cells();
    return number % plan.multiplier() + number / span * span;
  }

  /** Returns the law, from {@code -reach} up, of the difference of two numbers of these weights. */
  private static double[] difference(int reach, IntToDoubleFunction weight) {
    double[] weights = IntStream.range(0, reach).mapToDouble(weight).toArray();
    double total = Arrays.stream(weights).sum();
    double[] law = new double[2 * reach + 1];
    for (int up = 0; up < reach; up++) {
      for (int down = 0; weights[up] > 0 && down < reach; down++) {
        law[reach + up - down] += weights[up] * weights[down] / (total * total);
      }
    }
    return law;
  }

  private static double mean(double[] law, Loss loss) {
    int centre = law.length / 2;
    return IntStream.range(0, law.length).mapToDouble(i -> law[i] * loss.of(i - centre)).sum();
  }
}
