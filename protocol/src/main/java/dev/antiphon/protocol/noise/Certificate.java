package dev.antiphon.protocol.noise;

import java.math.BigDecimal;

/**
 * What exact arithmetic proves of a {@link NoisePlan}: adding its noise to a value that moves by at
 * most one period is {@code (certifiedEpsilon, 2^log2Delta)}-differentially private.
 *
 * <p>Let {@code c} be the mass of a period over that of the one before, and {@code s} the low stair
 * over the high stair. A move within a period changes the probability by a factor of 1 or {@code
 * s}. So does a move across zero, which starts and ends in period 0. A move into the next period
 * lands on the same place or an earlier one, so the factor is {@code c} or {@code c / s}. If {@code
 * s} and every {@code c} lie in {@code [b, 1]}, each factor lies in {@code [b, 1/b]}. Only a move
 * out of the last period escapes this, and delta bounds that period's mass.
 */
public final class Certificate {
  private static final int MAX_LOG2_DELTA = -128;

  /** Far more than the error of a logarithm in doubles. */
  private static final double LOG_SLACK = 1e-9;

  private final double certifiedEpsilon;
  private final double log2Delta;

  /** Finds the least epsilon that the argument above gives for these constants. */
  Certificate(StaircaseLaw law) {
    this(leastRatio(law), law.lastPeriodMass());
  }

  private Certificate(Fraction leastRatio, Fraction escaping) {
    this(leastRatio, StrictMath.log(escaping.doubleValue()) / StrictMath.log(2) + LOG_SLACK);
  }

  private Certificate(Fraction leastRatio, double log2Delta) {
    certifiedEpsilon = SafeRounding.minusLog(leastRatio);
    this.log2Delta = log2Delta;
  }

  /** Returns the law's certificate, or throws if it does not keep the promise at this epsilon. */
  static Certificate check(StaircaseLaw law, Epsilon epsilon) {
    return new Certificate(law).within(epsilon);
  }

  /**
   * The same for a plan that makes its own argument.
   *
   * @param leastRatio no move changes a probability by more than this factor, or its inverse
   * @param escaping the mass from which a move escapes that bound
   */
  static Certificate check(Fraction leastRatio, Fraction escaping, Epsilon epsilon) {
    return new Certificate(leastRatio, escaping).within(epsilon);
  }

  /**
   * The same for a core and tails of this ratio, by the argument of {@link TailedPlan}. A move out
   * of a copy starts with that copy's mass and the next one's, and lands with the next one's alone,
   * which weighs at least {@code w} times as much.
   */
  static Certificate checkTailed(StaircaseLaw core, Coin ratio, Epsilon epsilon) {
    Fraction w = falling(ratio.probability());
    Fraction least = leastRatio(core);
    for (StaircaseLaw.Junction move : core.junctions()) {
      Fraction factor = w.times(move.to()).over(move.ending().plus(w.times(move.from())));
      least = factor.isBelow(least) ? factor : least;
    }
    return new Certificate(least, MAX_LOG2_DELTA).within(epsilon);
  }

  private Certificate within(Epsilon epsilon) {
    if (new BigDecimal(certifiedEpsilon).compareTo(epsilon.value()) > 0
        || log2Delta > MAX_LOG2_DELTA) {
      throw new IllegalStateException(
          "the plan for epsilon " + epsilon + " certifies only " + this);
    }
    return this;
  }

  /** Returns {@code b}, the least of {@code s} and every {@code c}. */
  static Fraction leastRatio(StaircaseLaw law) {
    Fraction least = falling(law.lowOverHigh());
    for (Fraction ratio : law.periodRatios()) {
      least = falling(ratio).isBelow(least) ? ratio : least;
    }
    return least;
  }

  /** Returns an upper bound on the privacy loss, which is never above the epsilon asked for. */
  public double certifiedEpsilon() {
    return certifiedEpsilon;
  }

  /**
   * Returns an upper bound on the base-2 logarithm of delta, which is at most -128. It is finite
   * even where delta is 0, as with tails, and is then -128.
   */
  public double log2Delta() {
    return log2Delta;
  }

  @Override
  public String toString() {
    return "epsilon " + certifiedEpsilon + ", delta 2^" + log2Delta;
  }

  private static Fraction falling(Fraction ratio) {
    if (!Fraction.ZERO.isBelow(ratio) || Fraction.ONE.isBelow(ratio)) {
      throw new IllegalStateException("a stair of the plan rises, or falls to nothing");
    }
    return ratio;
  }
}
