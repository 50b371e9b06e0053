package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.CircuitBuilder;
import dev.antiphon.protocol.mpc.Wire;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Discrete Laplace noise that no dealer knows, for totals under an L1 bound. It is the difference
 * of two geometric numbers. Of each, the circuit looks up the middle digits, which carry the
 * variance, and every contributor draws the rest by itself. Immutable and thread-safe.
 *
 * <p>Why it is private. Write a geometric number as {@code low + c (middle + cells * high)}. Its
 * probability is a product of one factor for each part, so the parts are independent. An ideal
 * middle with one honest contributor's low and high parts is thus a whole geometric number, and the
 * others' parts are post-processing. Under the difference of two, a move of L1 norm {@code m}
 * changes a probability by at most {@code exp(m / scale)}. The real middle's masses over the ideal
 * ones differ among themselves by at most a factor {@code f}, so each of the two numbers of each
 * total adds at most {@code ln f} to the loss. The scale leaves room for that. Every integer has
 * some mass, so there is no delta.
 */
public final class LaplacePlan {
  private static final int THRESHOLD_BITS = 72;

  /** The middle ends at this many scales. */
  private static final int SPAN = 16;

  /** With one digit, each contributor but the first adds 0.52% to the variance. */
  private static final int MOST_FOR_ONE_DIGIT = 8;

  private static final Middle ONE_DIGIT = new Middle(List.of(digit(64, 4, THRESHOLD_BITS)), 4);
  private static final Middle TWO_DIGITS =
      new Middle(List.of(digit(16, 64, THRESHOLD_BITS), ONE_DIGIT.digits.get(0)), 64);

  private static final MathContext UP = new MathContext(34, RoundingMode.CEILING);

  /** Both tails together are under {@code 2 exp(-90)}, which is under {@code 2^-128}. */
  private static final double TAIL_EXPONENT = 90;

  /** A geometric draw then leaves a long with probability under {@code exp(-256)}. */
  private static final BigDecimal GREATEST_SCALE = BigDecimal.valueOf(1L << 55);

  /** Covers the table's error, and rounding in doubles, in the probability of a tail. */
  private static final double TAIL_MARGIN = 1 + 1e-9;

  private static final int COST_REACH = 150;

  private final Middle middle;
  private final int contributors;
  private final long multiplier;
  private final double curatorScale;
  private final double certifiedEpsilon;

  LaplacePlan(Epsilon epsilon, long sensitivity, int totals, int contributors, Middle middle) {
    this.middle = middle;
    this.contributors = contributors;
    BigDecimal forTables = middle.logSpread.multiply(BigDecimal.valueOf(2L * totals));
    BigDecimal forMove = SafeRounding.target(epsilon.value()).subtract(forTables);
    if (forMove.signum() <= 0) {
      throw new IllegalStateException("the tables' error uses up an epsilon of " + epsilon);
    }
    BigDecimal points = BigDecimal.valueOf(sensitivity);
    BigDecimal cellsAScale = BigDecimal.valueOf(middle.cellsAScale);
    BigDecimal cell = points.divide(forMove.multiply(cellsAScale), 0, RoundingMode.CEILING);
    BigDecimal scale = cell.multiply(cellsAScale);
    multiplier = cell.longValue();
    if (scale.compareTo(GREATEST_SCALE) > 0 || maxMagnitude() == Long.MAX_VALUE) {
      throw new IllegalArgumentException(
          "the noise for a sensitivity of "
              + sensitivity
              + " points at epsilon "
              + epsilon
              + " does not fit in 64 bits");
    }
    curatorScale = (double) sensitivity / epsilon.doubleValue();
    certifiedEpsilon = SafeRounding.up(points.divide(scale, UP).add(forTables));
  }

  /**
   * Plans the noise of each of several totals, which a neighbour moves by an L1 norm of at most
   * {@code sensitivityPoints}. The scale is rounded up to a multiple of 4 points, or of 64 for more
   * than 8 contributors, so the grid should be much finer than the noise.
   */
  public static LaplacePlan of(
      Epsilon epsilon, long sensitivityPoints, int totals, int contributors) {
    Require.positive("the sensitivity", (double) sensitivityPoints);
    Require.positive("the number of totals", totals);
    Require.positive("the number of contributors", contributors);
    Middle middle = contributors <= MOST_FOR_ONE_DIGIT ? ONE_DIGIT : TWO_DIGITS;
    return new LaplacePlan(epsilon, sensitivityPoints, totals, contributors, middle);
  }

  /** Returns the table of a number below {@code size} with weights {@code exp(-k / scale)}. */
  static AliasTable digit(int size, int scale, int bits) {
    return AliasTable.of(
        IntStream.range(0, size).mapToObj(k -> Enclosure.of(-k).over(scale).exp()).toList(), bits);
  }

  /**
   * Returns the sampler of the two middles, each least significant bit first. All its inputs must
   * be uniform and independent. It depends only on whether there are more than 8 contributors.
   */
  public Circuit circuit() {
    return middle.circuit();
  }

  /** Returns the weight of each output. Their weighted sum {@code D} is what a stock keeps. */
  public long[] weights() {
    return IntStream.range(0, 2 * middle.width)
        .mapToLong(i -> (i < middle.width ? 1L : -1L) << (i % middle.width))
        .toArray();
  }

  /** Returns {@code c}, by which the shares of {@code D} are multiplied when a sample is used. */
  public long multiplier() {
    return multiplier;
  }

  /** Returns how many values the middle of a geometric number takes. */
  public int cells() {
    return 1 << middle.width;
  }

  /** Returns the scale of the geometric numbers, in points. */
  public long scale() {
    return multiplier * middle.cellsAScale;
  }

  /** Returns an upper bound on the loss of all the totals, never above the epsilon asked for. */
  public double certifiedEpsilon() {
    return certifiedEpsilon;
  }

  /**
   * Returns a number of points that one total's noise passes with probability at most 2^-128. A
   * local piece has no greater exponential moments than the whole Laplace that it is part of.
   */
  public long maxMagnitude() {
    return (long) Math.ceil(LaplaceSum.tailBound(contributors, (double) scale(), TAIL_EXPONENT));
  }

  /** Returns a number of points that bounds one total's noise with at least this confidence. */
  public long halfWidth(double confidence) {
    Require.confidence(confidence);
    TailLaw highs = otherHighs();
    long tooSmall = -1;
    long enough = maxMagnitude();
    while (enough - 1 > tooSmall) {
      long width = (tooSmall + enough) >>> 1;
      if (2 * atLeast(width + 1, highs) * TAIL_MARGIN <= 1 - confidence) {
        enough = width;
      } else {
        tooSmall = width;
      }
    }
    return enough;
  }

  /**
   * Bounds the chance of this much noise or more. With {@code q = exp(-1 / scale)}, one Laplace is
   * {@code k} or more with probability at most {@code q^k / (1 + q)}, for every integer {@code k}.
   * The other contributors' low parts multiply that by the mean of {@code q} to their power.
   */
  private double atLeast(long points, TailLaw highs) {
    double rate = 1.0 / (double) scale();
    double cell = 1.0 / middle.cellsAScale;
    double lows = (double) multiplier * StrictMath.tanh(rate / 2) / StrictMath.tanh(cell / 2);
    double factor = StrictMath.pow(lows, contributors - 1) / (1 + StrictMath.exp(-rate));
    double chance = 0;
    for (int j = 1 - highs.copies(); j < highs.copies(); j++) {
      double beyond = factor * StrictMath.exp(j * SPAN - (double) points * rate);
      chance += highs.mass(Math.abs(j)) * Math.min(1, beyond);
    }
    return chance;
  }

  /**
   * Returns the expected loss of one total's noise, given the size of a point. For any loss but the
   * squared one, it takes the grid to be much finer than the noise.
   */
  public double expectedCost(Loss loss, double pointSize) {
    Require.positive("the size of a point", pointSize);
    double scale = (double) scale();
    double whole = LaplaceSum.variance(1, scale);
    // The low parts are what a Laplace has beyond the same law on whole cells.
    double cell = (double) multiplier;
    double lows =
        (contributors - 1) * (whole - cell * cell * LaplaceSum.variance(1, middle.cellsAScale));
    TailLaw highs = otherHighs();
    if (PowerLoss.isSquared(loss)) {
      double variance = whole + lows + highs.variance() * SPAN * SPAN * scale * scale;
      return Require.finiteCost(variance * pointSize * pointSize);
    }
    // The others' low parts are small and nearly normal: three nodes match five of their moments.
    double node = Math.sqrt(3 * lows) / scale;
    return SmoothCost.of(
        loss,
        scale * pointSize,
        x -> (density(x - node, highs) + 4 * density(x, highs) + density(x + node, highs)) / 6,
        COST_REACH);
  }

  /** Returns the expected loss of one whole discrete Laplace, which a trusted curator would add. */
  public double curatorCost(Loss loss, double pointSize) {
    Require.positive("the size of a point", pointSize);
    return Require.finiteCost(
        PowerLoss.isSquared(loss)
            ? LaplaceSum.variance(1, curatorScale) * pointSize * pointSize
            : new LaplaceSum(1, curatorScale).cost(loss, pointSize));
  }

  /** Returns the density, in scales, of one Laplace plus the others' high parts. */
  private static double density(double x, TailLaw highs) {
    double density = 0;
    for (int j = 1 - highs.copies(); j < highs.copies(); j++) {
      density += highs.mass(Math.abs(j)) * StrictMath.exp(-Math.abs(x - j * SPAN)) / 2;
    }
    return density;
  }

  private TailLaw otherHighs() {
    return new TailLaw(StrictMath.exp(-SPAN), contributors - 1);
  }

  /** The middle digits of a geometric number, the least significant first, with their error. */
  static final class Middle {
    private final List<AliasTable> digits;
    private final int cellsAScale;
    private final int width;

    /** At least {@code ln f}, from the tables' own constants. */
    private final BigDecimal logSpread;

    private @Nullable Circuit circuit;

    Middle(List<AliasTable> digits, int cellsAScale) {
      this.digits = digits;
      this.cellsAScale = cellsAScale;
      int place = 0;
      Enclosure spread = Enclosure.ONE;
      for (AliasTable digit : digits) {
        spread = spread.times(spread(digit, Enclosure.of(1L << place).over(cellsAScale).exp()));
        place += digit.width();
      }
      width = place;
      logSpread = new BigDecimal(spread.minus(Enclosure.ONE).upperBound());
    }

    /** Bounds the greatest over the least of {@code mass(k) * fall^k}, which is ideally level. */
    private static Enclosure spread(AliasTable digit, Enclosure fall) {
      List<Enclosure> masses = digit.masses();
      Enclosure all = masses.get(0);
      Enclosure power = Enclosure.ONE;
      for (Enclosure mass : masses) {
        all = all.upTo(mass.times(power));
        power = power.times(fall);
      }
      return all.over(all);
    }

    synchronized Circuit circuit() {
      if (circuit == null) {
        CircuitBuilder builder = new CircuitBuilder();
        List<Wire> outputs = new ArrayList<>();
        for (int number = 0; number < 2; number++) {
          digits.forEach(digit -> outputs.addAll(digit.sample(builder, digit.bits() / 2)));
        }
        circuit = builder.build(outputs);
      }
      return circuit;
    }
  }
}
