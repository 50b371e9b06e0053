package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.CircuitBuilder;
import dev.antiphon.protocol.mpc.Wire;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Gaussian noise that no dealer knows: {@code w (K1 + 3 K2 + 9 K3)}, plus a local piece from each
 * contributor. The circuit looks up the <i>digits</i> {@code K}, which are Gaussians of deviation 6
 * on the half-integers. A local piece is an exact discrete Gaussian. One law serves every query,
 * since the data is scaled to {@link #maxMove}. Immutable and thread-safe.
 *
 * <p>Why it is private. Take one honest contributor's piece; the others' are post-processing. Add
 * an ideal digit of even weight {@code v} to a discrete Gaussian of variance {@code u}. Completing
 * the square gives the discrete Gaussian of variance {@code u + 36 v^2}, times a sum of Gaussian
 * terms over a shifted copy of the integers, of variance {@code t = 1 / (1/36 + v^2/u)}. By Poisson
 * summation that sum is constant but for a relative <i>ripple</i> of about {@code 2 exp(-2 pi^2
 * t)}, which bounds the distance in total variation (Peikert's convolution theorem). After three
 * digits the variance is {@code s^2}. That law in turn is, within the ripple of {@code t = 4}, a
 * continuous Gaussian of variance {@code s^2 - 4} that is rounded at random, and such noise gives
 * Gaussian differential privacy. {@link #log2Distance} adds the four ripples to each digit's
 * distance from an ideal one.
 */
public final class GaussianPlan {
  private static final int DIGIT_VARIANCE = 36;
  private static final List<Long> DIGIT_WEIGHTS = List.of(1L, 3L, 9L);
  private static final int MAGNITUDES = 64;
  private static final int THRESHOLD_BITS = 80;

  /** The most that keeps a sample within 500 AND gates. */
  private static final int COMPARED_APART = 23;

  private static final int ROUNDING_VARIANCE = 4;
  private static final int DISTANCE_BITS = 80;
  private static final double LOG_SLACK = 1e-9;

  /** A Gaussian, discrete or not, passes this many deviations with probability under 2^-128. */
  private static final double TAIL_DEVIATIONS = 13.4;

  /** The density underflows a little beyond this many deviations. */
  private static final int COST_REACH = 37;

  private static final GaussianPlan STANDARD = new GaussianPlan(digitTable(), 1 << 25, 18_808_682);

  private final AliasTable table;
  private final int localDeviation;
  private final long multiplier;
  private final long variance;
  private final double log2Distance;
  private @Nullable Circuit circuit;

  GaussianPlan(AliasTable table, int localDeviation, long multiplier) {
    this.table = table;
    this.localDeviation = localDeviation;
    this.multiplier = multiplier;
    variance = varianceAfter(DIGIT_WEIGHTS.size(), localDeviation, multiplier);
    Enclosure distance = distance(table, localDeviation, multiplier);
    log2Distance = StrictMath.log(distance.upperBound()) / StrictMath.log(2) + LOG_SLACK;
    if (!distance.isSurelyAtMost(Enclosure.dyadic(BigInteger.ONE, DISTANCE_BITS))) {
      throw new IllegalStateException(
          "the noise may be 2^" + log2Distance + " from a Gaussian, and 2^-80 is the limit");
    }
  }

  /** Returns the one plan. */
  public static GaussianPlan standard() {
    return STANDARD;
  }

  /** Returns the table of a digit's magnitude, less a half. */
  static AliasTable digitTable() {
    return AliasTable.of(idealWeights(MAGNITUDES), THRESHOLD_BITS);
  }

  /** Bounds the distance of one total from the ideal law, by the argument above. */
  static Enclosure distance(AliasTable table, int localDeviation, long multiplier) {
    if (multiplier % 2 != 0) {
      throw new IllegalStateException("an odd multiplier takes a digit off the integers");
    }
    Enclosure distance = ripple(Enclosure.of(ROUNDING_VARIANCE));
    Enclosure lookup = digitDistance(table);
    for (int j = 0; j < DIGIT_WEIGHTS.size(); j++) {
      Enclosure before = Enclosure.of(varianceAfter(j, localDeviation, multiplier));
      Enclosure after = Enclosure.of(varianceAfter(j + 1, localDeviation, multiplier));
      Enclosure t = Enclosure.of(DIGIT_VARIANCE).times(before).over(after);
      distance = distance.plus(ripple(t)).plus(lookup);
    }
    return distance;
  }

  private static long varianceAfter(int digits, long localDeviation, long multiplier) {
    BigInteger sum = BigInteger.valueOf(localDeviation).pow(2);
    for (long weight : DIGIT_WEIGHTS.subList(0, digits)) {
      BigInteger factor = BigInteger.valueOf(DIGIT_VARIANCE * weight * weight);
      sum = sum.add(BigInteger.valueOf(multiplier).pow(2).multiply(factor));
    }
    return sum.longValueExact();
  }

  /** Bounds twice the sum of {@code exp(-2 pi^2 t m^2)} over {@code m > 0} by a geometric one. */
  private static Enclosure ripple(Enclosure t) {
    Enclosure two = Enclosure.of(2);
    return two.over(
        two.times(Enclosure.PI).times(Enclosure.PI).times(t).exp().minus(Enclosure.ONE));
  }

  /** Bounds the table's distance from the cut law, plus the mass that was cut. */
  private static Enclosure digitDistance(AliasTable table) {
    List<Enclosure> masses = table.masses();
    int size = masses.size();
    List<Enclosure> ideal = idealWeights(size + 2);
    Enclosure kept = ideal.stream().limit(size).reduce(Enclosure.ZERO, Enclosure::plus);
    // The weights fall ever faster, so a geometric sum bounds those that were cut.
    Enclosure fall = ideal.get(size + 1).over(ideal.get(size));
    Enclosure distance = ideal.get(size).over(Enclosure.ONE.minus(fall)).over(kept);
    for (int k = 0; k < size; k++) {
      distance = distance.plus(masses.get(k).minus(ideal.get(k).over(kept)).eitherSign().over(2));
    }
    return distance;
  }

  /** Returns {@code exp(-K^2 / 72)} for {@code K} = 1/2, 3/2 and so on. */
  private static List<Enclosure> idealWeights(int count) {
    return LongStream.range(0, count)
        .mapToObj(k -> Enclosure.of((2 * k + 1) * (2 * k + 1)).over(8 * DIGIT_VARIANCE))
        .map(exponent -> Enclosure.ONE.over(exponent.exp()))
        .toList();
  }

  /**
   * Returns the sampler of the three digits. All its inputs must be uniform and independent. Its
   * outputs are each digit less a half, in two's complement, least significant bit first.
   */
  public synchronized Circuit circuit() {
    if (circuit == null) {
      CircuitBuilder builder = new CircuitBuilder();
      List<Wire> outputs = new ArrayList<>();
      for (int j = 0; j < DIGIT_WEIGHTS.size(); j++) {
        List<Wire> magnitude = table.sample(builder, COMPARED_APART);
        Wire sign = builder.input();
        magnitude.forEach(bit -> outputs.add(builder.xor(bit, sign)));
        outputs.add(sign);
      }
      circuit = builder.build(outputs);
    }
    return circuit;
  }

  /** Returns the weight of each output. Their weighted sum {@code D} is what a stock keeps. */
  public long[] weights() {
    int sign = table.width();
    return DIGIT_WEIGHTS.stream()
        .flatMapToLong(
            w -> IntStream.rangeClosed(0, sign).mapToLong(bit -> (bit == sign ? -w : w) << bit))
        .toArray();
  }

  /** Returns {@code w}, by which the shares of {@code D} are multiplied when a sample is used. */
  public long multiplier() {
    return multiplier;
  }

  /**
   * Returns the public number of points that makes {@code multiplier * D + offset}, and so the
   * whole noise, symmetric about 0.
   */
  public long offset() {
    return multiplier / 2 * DIGIT_WEIGHTS.stream().mapToLong(Long::longValue).sum();
  }

  /** Returns the deviation of one contributor's local piece, in points. */
  public int localDeviation() {
    return localDeviation;
  }

  /** Returns the greatest L2 norm, in points, by which a neighbour may move all the totals. */
  public long maxMove(Mu mu) {
    BigDecimal square = mu.squared().multiply(BigDecimal.valueOf(variance - ROUNDING_VARIANCE));
    return square.toBigInteger().sqrt().longValueExact();
  }

  /**
   * Returns the binary logarithm of a proved bound on the total variation between one total's noise
   * and the ideal law. It is at most -80, and the distances of several totals add up.
   */
  public double log2Distance() {
    return log2Distance;
  }

  /** Returns {@code s}, the deviation in points of the digits and one local piece. */
  public double idealDeviation() {
    return deviation(1);
  }

  /** Returns the deviation in points of the digits and every contributor's piece. */
  public double deviation(int contributors) {
    Require.positive("the number of contributors", contributors);
    return Math.sqrt((double) variance + (contributors - 1.0) * localDeviation * localDeviation);
  }

  /** Returns a number of points that bounds one total's noise with at least this confidence. */
  public long halfWidth(double confidence, int contributors) {
    Require.confidence(confidence);
    return (long) Math.ceil(NormalTail.halfWidth(confidence) * deviation(contributors));
  }

  /** Returns a number of points that one total's noise passes with probability at most 2^-128. */
  public long maxMagnitude(int contributors) {
    Require.positive("the number of contributors", contributors);
    long digits = offset() * (2L * table.columns().size() - 1);
    return digits + (long) Math.ceil(TAIL_DEVIATIONS * localDeviation * Math.sqrt(contributors));
  }

  /** Returns the expected loss of one total's noise, given the size of a point. */
  public double expectedCost(Loss loss, double pointSize, int contributors) {
    Require.positive("the size of a point", pointSize);
    double unit = deviation(contributors) * pointSize;
    if (PowerLoss.isSquared(loss) || PowerLoss.isAbsolute(loss)) {
      return Require.finiteCost(
          PowerLoss.isSquared(loss) ? unit * unit : unit * Math.sqrt(2 / Math.PI));
    }
    return SmoothCost.of(
        loss, unit, x -> StrictMath.exp(-x * x / 2) / Math.sqrt(2 * Math.PI), COST_REACH);
  }

  /** Returns the expected loss of the one Gaussian that a trusted curator would add. */
  public double curatorCost(Loss loss, double pointSize) {
    return expectedCost(loss, pointSize, 1);
  }
}
