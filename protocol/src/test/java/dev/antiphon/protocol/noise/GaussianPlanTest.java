package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.internal.Fit;
import dev.antiphon.protocol.noise.internal.GaussianSampler;
import java.math.BigDecimal;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every fit is seeded and takes 200,000 samples. */
class GaussianPlanTest {
  private static final GaussianPlan PLAN = GaussianPlan.standard();
  private static final AliasTable TABLE = GaussianPlan.digitTable();
  private static final long VARIANCE = 1_160_065_014_765_500_848L;
  private static final int LOCAL = 1 << 25;
  private static final long W = PLAN.multiplier();

  /** The noise without any local piece. */
  private static final long[] DIGITS =
      LongStream.generate(new ClearSamples(PLAN.circuit(), PLAN.weights(), Fit.prg(1)))
          .limit(Fit.SAMPLES)
          .map(sum -> W * sum + PLAN.offset())
          .toArray();

  @Test
  void theCircuitKeepsItsSize() {
    assertThat(PLAN.circuit().andGates()).isLessThanOrEqualTo(500);
    assertThat(PLAN.circuit().depth()).isLessThanOrEqualTo(62);
    assertThat(PLAN.weights()).hasSize(PLAN.circuit().outputs()).hasSize(21);
  }

  @Test
  void aDigitsCircuitReadsEveryBitOfEveryThreshold() {
    AliasTableTest.assertReadsEveryBit(TABLE, 23);
  }

  @Test
  void theCertificateHoldsAndFailsOnAWrongConstant() {
    assertThat(PLAN.log2Distance()).isBetween(-81.0, -80.0);
    assertThat(new GaussianPlan(TABLE, LOCAL, W).log2Distance()).isEqualTo(PLAN.log2Distance());
    assertRefused(AliasTableTest.planted(TABLE, 40, 5), LOCAL, W, "from a Gaussian");
    assertRefused(TABLE, LOCAL, W + 300_000, "from a Gaussian");
    assertRefused(TABLE, LOCAL - 500_000, W, "from a Gaussian");
    assertRefused(TABLE, LOCAL, W - 1, "odd");
  }

  /** A local deviation of 29 under a multiplier of 48 is a smoothing of 0.601. */
  @Test
  void aSmallTwinLiesUnderItsBoundButNotWithoutALocalPiece() {
    double variance = 29 * 29 + 36 * 91 * 48 * 48;
    int reach = 41_000;
    double[] law = new double[2 * reach + 1];
    law[reach] = 1;
    double[] masses = TABLE.masses().stream().mapToDouble(Enclosure::upperBound).toArray();
    for (int weight : new int[] {48, 3 * 48, 9 * 48}) {
      double[] digit = new double[128];
      for (int k = 0; k < 64; k++) {
        digit[64 + k] = masses[k] / 2;
        digit[63 - k] = masses[k] / 2;
      }
      law = convolve(law, digit, weight);
    }
    assertThat(distance(law, variance)).isGreaterThan(0.97);

    double[] piece = LongStream.rangeClosed(-400, 400).mapToDouble(v -> mass(v, 29 * 29)).toArray();
    double bound = GaussianPlan.distance(TABLE, 29, 48).upperBound();
    assertThat(distance(convolve(law, piece, 1), variance)).isBetween(4e-4, bound);
    assertThat(bound).isLessThan(1.7e-3);
  }

  @Test
  void theDigitsAreCentredAndFitTheirLaw() {
    long[] weights = PLAN.weights();
    assertThat(W * LongStream.of(weights).sum() + 2 * PLAN.offset()).isZero();
    long lowest = W * LongStream.of(weights).filter(weight -> weight < 0).sum() + PLAN.offset();
    assertThat(Erf.erfc((PLAN.maxMagnitude(3) + lowest) / (LOCAL * Math.sqrt(2 * 3))))
        .isBetween(0x1p-140, 0x1p-128);

    assertThat(fit(DIGITS, v -> Math.floorDiv(v, W), 36 * 91)).isGreaterThan(Fit.ALARM);
    assertThat(fit(DIGITS, v -> Math.floorDiv(v - PLAN.offset(), W), 36 * 91))
        .isLessThan(Fit.ALARM);
  }

  @Test
  void wholeSamplesAreGaussianBetweenTheDigitsOnlyWithALocalPiece() {
    long[] whole = withALocalPiece();
    long bin = W / 4;
    double variance = (double) VARIANCE / bin / bin;
    assertThat(fit(whole, v -> Math.floorDiv(v, bin), variance)).isGreaterThan(Fit.ALARM);
    assertThat(fit(DIGITS, v -> Math.floorDiv(v, bin), variance)).isLessThan(Fit.ALARM);

    // Five deviations of the share that is covered are 0.0024.
    long width = PLAN.halfWidth(0.95, 1);
    assertThat(
            LongStream.of(whole).filter(v -> Math.abs(v) <= width).count() / (double) Fit.SAMPLES)
        .isBetween(0.9476, 0.9524);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.95, 0.999999999999})
  void aHalfWidthIsNeverShortAndHardlyLong(double confidence) {
    double deviation = Math.sqrt(VARIANCE + 49.0 * LOCAL * LOCAL);
    long width = PLAN.halfWidth(confidence, 50);
    assertThat(Erf.erfc(width / deviation / Math.sqrt(2))).isLessThanOrEqualTo(1 - confidence);
    assertThat(Erf.erfc((width - 2) / deviation / Math.sqrt(2))).isGreaterThan(1 - confidence);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.01", "0.236704", "1", "99.999999999999"})
  void theGreatestMoveIsExact(BigDecimal mu) {
    BigDecimal move = BigDecimal.valueOf(PLAN.maxMove(new Mu(mu)));
    assertThat(mu.pow(2).multiply(BigDecimal.valueOf(VARIANCE - 4)))
        .isGreaterThanOrEqualTo(move.pow(2))
        .isLessThan(move.add(BigDecimal.ONE).pow(2));
  }

  @Test
  void theErrorIsCloseToACurators() {
    double point = 1.0 / PLAN.maxMove(Mu.of(Epsilon.of(1), Delta.of(1e-6)));
    assertThat(PLAN.idealDeviation() * point).isCloseTo(4.2247, withinPercentage(0.001));
    assertThat(PLAN.deviation(3) / PLAN.idealDeviation()).isBetween(1.00096, 1.00098);
    assertThat(PLAN.deviation(50) / PLAN.idealDeviation()).isBetween(1.0234, 1.0236);
    assertThatIllegalArgumentException().isThrownBy(() -> PLAN.deviation(0));
  }

  @Test
  void costsAreThoseOfANormalLaw() {
    double s = PLAN.deviation(8) * 1e-9;
    assertThat(PLAN.expectedCost(Loss.squared(), 1e-9, 8)).isEqualTo(s * s);
    assertThat(PLAN.expectedCost(Math::abs, 1e-9, 8))
        .isCloseTo(PLAN.expectedCost(Loss.absolute(), 1e-9, 8), withinPercentage(0.01));
    assertThat(PLAN.expectedCost(x -> x * x * x * x + 1, 1e-9, 8))
        .isCloseTo(3 * Math.pow(s, 4) + 1, withinPercentage(0.01));
    assertThat(PLAN.curatorCost(x -> Math.abs(x) > 2 ? 1 : 0, 1 / PLAN.idealDeviation()))
        .isCloseTo(2 * new NormalDistribution().cumulativeProbability(-2), withinPercentage(0.01));
  }

  private static void assertRefused(AliasTable table, int local, long multiplier, String why) {
    assertThatIllegalStateException()
        .isThrownBy(() -> new GaussianPlan(table, local, multiplier))
        .withMessageContaining(why);
  }

  private static long[] withALocalPiece() {
    Prg prg = Fit.prg(2);
    GaussianSampler sampler = new GaussianSampler(PLAN);
    return LongStream.of(DIGITS).map(digits -> digits + sampler.draw(prg)).toArray();
  }

  private static double fit(long[] samples, LongUnaryOperator bin, double variance) {
    LongSupplier bins = LongStream.of(samples).map(bin).iterator()::nextLong;
    return Fit.pValue(bins, k -> mass(k + 0.5, variance), 2000);
  }

  private static double mass(double value, double variance) {
    return Math.exp(-value * value / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  }

  /** Adds a number whose masses lie evenly about 0, this many points apart. */
  private static double[] convolve(double[] law, double[] masses, int apart) {
    double[] sum = new double[law.length];
    for (int i = 0; i < law.length; i++) {
      for (int k = 0; law[i] > 0 && k < masses.length; k++) {
        sum[i + apart * (2 * k + 1 - masses.length) / 2] += law[i] * masses[k];
      }
    }
    return sum;
  }

  private static double distance(double[] law, double variance) {
    assertThat(DoubleStream.of(law).sum()).isCloseTo(1, withinPercentage(1e-9));
    int centre = law.length / 2;
    double sum = 0;
    for (int i = 0; i < law.length; i++) {
      sum += Math.abs(law[i] - mass(i - centre, variance));
    }
    return sum / 2;
  }
}
