package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.internal.Fit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NoisePlanTest {
  private static final List<Loss> LOSSES =
      List.of(
          Loss.squared(),
          Loss.absolute(),
          Loss.power(2.5),
          x -> 3 + x * x,
          x -> Math.abs(x) >= 1 ? 1 : 0,
          x -> Math.floor(Math.abs(x) * 3));

  @Test
  void squaredErrorIsWithinFiveInTenThousandOfTheOptimumOverTheWholeRange() {
    for (Epsilon epsilon : ladder(0.0001, 30, 600)) {
      NoisePlan plan = NoisePlan.of(epsilon, Loss.squared());
      assertThat(costRatio(epsilon, Loss.squared()))
          .as("at %s", epsilon)
          .isBetween(0.999999, 1.0005);
      assertThat(plan.certificate().certifiedEpsilon())
          .isBetween(0.999 * epsilon.doubleValue(), epsilon.doubleValue());
      assertThat(plan.certificate().log2Delta()).isLessThanOrEqualTo(-128);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1.5, 3, 4})
  void powersAreWithinOneInAThousandUpToEpsilonTwenty(double power) {
    for (Epsilon epsilon : ladder(0.005, 20, 40)) {
      assertThat(costRatio(epsilon, Loss.power(power)))
          .as("at %s", epsilon)
          .isBetween(0.999999, 1.001);
    }
  }

  @Test
  void aCallersOwnLossWorksAtBothEndsOfTheRange() {
    assertThat(costRatio(Epsilon.of(0.0001), x -> x * x * x * x)).isBetween(1.0, 1.001);
    // The nearest width, 77/256, would reach past the jump and cost ten billion times as much.
    assertThat(costRatio(Epsilon.of(30), x -> Math.abs(x) > 0.3 ? 1 : 0)).isBetween(1.0, 1.016);
  }

  @Test
  void theCircuitStaysSmallAndShallow() {
    Circuit circuit = NoisePlan.of(Epsilon.of(1), Loss.squared()).circuit();
    assertThat(circuit.andGates()).isLessThanOrEqualTo(300);
    assertThat(circuit.depth()).isLessThanOrEqualTo(15);
    for (Epsilon epsilon : ladder(0.1, 10, 200)) {
      assertThat(NoisePlan.of(epsilon, Loss.squared()).circuit().andGates())
          .isLessThanOrEqualTo(450);
    }
  }

  /** Parties whose constants differ would compute garbage together, so a change breaks the wire. */
  @ParameterizedTest
  @CsvSource({
    "0.1, 8257536, 1, 124519/2^17, 31131/2^16 236017/2^19 52601/2^17 10159/2^15 "
        + "176145/2^20 164281/2^22 222663/2^27 189757/2^36 537/2^46 563/2^83",
    "1, 7012352, 1, 1/2^1, 8813/2^15 15625/2^17 9431/2^19 1407/2^22 61/2^29 29/2^51 " + "53/2^98",
    "5, 2424832, 4, 1781/2^17, 3509/2^19 12187/2^28 9/2^32 5/2^60 25/2^120",
    "30, 608, 22, 475/2^42, 6743/2^56 11/2^90",
  })
  void theConstantsNeverChange(
      String text, long narrowPoints, int tries, String wideCoin, String periodCoins) {
    Epsilon epsilon = Epsilon.of(text);
    StaircaseLaw law = LawBuilder.STANDARD.plan(epsilon, 24, narrowPoints);
    assertThat(NoisePlan.narrowSteps(epsilon, 1, Loss.squared(), 24)).isEqualTo(narrowPoints);
    assertThat(law.tries()).isEqualTo(tries);
    assertThat(print(law.wideCoin())).isEqualTo(wideCoin);
    assertThat(law.periodCoins()).map(NoisePlanTest::print).containsExactly(periodCoins.split(" "));
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 1", "1, 3, 3", "0.5, 2, 4", "6, 9, 37", "30, 10, 5"})
  void costsAndHalfWidthsEqualPlainSumsOverTheLaw(String text, int gridBits, long narrowPoints) {
    NoisePlan plan = NoisePlan.of(Epsilon.of(text), gridBits, narrowPoints);
    StaircaseLaw law = LawBuilder.STANDARD.plan(Epsilon.of(text), gridBits, narrowPoints);
    double[] masses = new double[Laws.bound(law)];
    Arrays.setAll(masses, x -> 2 * Laws.mass(law, x).doubleValue());
    for (Loss loss : LOSSES) {
      double sum = 0;
      for (int x = 0; x < masses.length; x++) {
        sum += masses[x] * loss.of((x + 0.5) * 4 / law.periodPoints());
      }
      assertThat(plan.expectedCost(loss, 4)).isCloseTo(sum, withinPercentage(1e-6));
    }
    for (double confidence : new double[] {0.01, 0.5, 0.95, 0.999999}) {
      int halfWidth = (int) plan.halfWidth(confidence);
      assertThat(Arrays.stream(masses, 0, halfWidth).sum()).isGreaterThanOrEqualTo(confidence);
      assertThat(Arrays.stream(masses, 0, halfWidth - 1).sum()).isLessThan(confidence);
    }
    assertThat(plan.maxMagnitude()).isEqualTo(masses.length);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.5, 1, 8})
  void aCountRoundsToTheTwoSidedGeometricLaw(double epsilon) {
    NoisePlan plan = NoisePlan.of(Epsilon.of(epsilon), 1, 1);
    StaircaseLaw law = LawBuilder.STANDARD.plan(Epsilon.of(epsilon), 1, 1);
    Map<Long, Double> rounded = new HashMap<>();
    for (long value = -Laws.bound(law); value < Laws.bound(law); value++) {
      rounded.merge(
          Math.round((value + 0.5) / 2), Laws.mass(law, value).doubleValue(), Double::sum);
    }
    LongToDoubleFunction geometric = Fit.discreteLaplace(1 / epsilon);
    double distance = 0;
    double covered = 0;
    long halfWidth = plan.countHalfWidth(0.95);
    for (long count : rounded.keySet()) {
      distance += Math.abs(rounded.get(count) - geometric.applyAsDouble(count)) / 2;
      covered += Math.abs(count) <= halfWidth ? rounded.get(count) : 0;
    }
    // All that separates the two is the rounding of the coins to 14 bits.
    assertThat(distance).isLessThan(1e-4);
    assertThat(covered).isBetween(0.95, 0.95 + 2 * rounded.get(halfWidth));
    for (Loss loss : LOSSES) {
      double sum = rounded.keySet().stream().mapToDouble(k -> rounded.get(k) * loss.of(k)).sum();
      assertThat(plan.expectedCountCost(loss)).isCloseTo(sum, withinPercentage(1e-7));
    }
  }

  @Test
  void anyWidthOnAnyGridIsCertified() {
    SplittableRandom random = new SplittableRandom(7);
    for (Epsilon epsilon : ladder(0.0001, 30, 300)) {
      int gridBits = random.nextInt(1, 41);
      long narrowPoints = 1 + random.nextLong(1L << random.nextInt(gridBits + 1));
      NoisePlan plan = NoisePlan.of(epsilon, gridBits, narrowPoints);
      assertThat(plan.certificate().certifiedEpsilon()).isLessThan(epsilon.doubleValue());
      assertThat(1L << (plan.circuit().outputs() - 1)).isEqualTo(plan.maxMagnitude());
    }
  }

  @Test
  void remembersRecentPlansOnly() {
    NoisePlan plan = NoisePlan.of(Epsilon.of(2), 24, 1000);
    assertThat(NoisePlan.of(Epsilon.of("2.0"), 24, 1000)).isSameAs(plan);
    LongStream.rangeClosed(1, 100).forEach(points -> NoisePlan.of(Epsilon.of(2), 24, points));
    assertThat(NoisePlan.of(Epsilon.of(2), 24, 1000)).isNotSameAs(plan);
  }

  @Test
  void refusesBadArguments() {
    Epsilon one = Epsilon.of(1);
    NoisePlan plan = NoisePlan.of(one, 3, 3);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> NoisePlan.of(one, 0, 1))
        .withMessageContaining("grid");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> NoisePlan.of(one, 41, 1))
        .withMessageContaining("grid");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> NoisePlan.of(one, 3, 0))
        .withMessageContaining("narrow");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> NoisePlan.of(one, 3, 9))
        .withMessageContaining("narrow");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> plan.halfWidth(1))
        .withMessageContaining("confidence");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> plan.expectedCost(Loss.squared(), 1e200))
        .withMessageContaining("too fast");
    assertThatIllegalStateException().isThrownBy(() -> plan.countHalfWidth(0.95));
  }

  private static double costRatio(Epsilon epsilon, Loss loss) {
    return NoisePlan.of(epsilon, loss).expectedCost(loss, 1)
        / Staircase.optimum(epsilon, 1, loss).cost();
  }

  private static List<Epsilon> ladder(double least, double greatest, int rungs) {
    return IntStream.rangeClosed(0, rungs)
        .mapToDouble(i -> least * Math.pow(greatest / least, (double) i / rungs))
        .mapToObj(value -> Epsilon.of(Math.min(value, greatest)))
        .toList();
  }

  private static String print(Coin coin) {
    return coin.threshold() + "/2^" + coin.bits();
  }
}
