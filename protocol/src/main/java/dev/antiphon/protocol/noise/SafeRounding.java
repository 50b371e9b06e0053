package dev.antiphon.protocol.noise;

import java.math.BigDecimal;
import java.math.BigInteger;

/** Conversions between exact and inexact numbers, each of which errs on the side of privacy. */
final class SafeRounding {
  private static final BigDecimal MARGIN = new BigDecimal("0.999999999999");
  private static final int SERIES_BITS = 160;

  private SafeRounding() {}

  /**
   * Returns what a plan aims at: a hair under the budget, so that a certified epsilon stays within
   * the budget even after it is rounded up to a double, or added to another as doubles.
   */
  static BigDecimal target(BigDecimal budget) {
    return budget.multiply(MARGIN);
  }

  /** Returns a double that is not below the value. */
  static double up(BigDecimal value) {
    double bound = value.doubleValue();
    while (new BigDecimal(bound).compareTo(value) < 0) {
      bound = Math.nextUp(bound);
    }
    return bound;
  }

  /** Returns a rational at or just above {@code exp(-x)}, for {@code x >= 0}. */
  static Fraction expOfMinus(BigDecimal x) {
    // Every term of the series of exp(x) is positive, so cutting and flooring can only lower it.
    BigInteger one = BigInteger.ONE.shiftLeft(SERIES_BITS);
    BigInteger fixed = x.multiply(new BigDecimal(one)).toBigInteger();
    BigInteger sum = BigInteger.ZERO;
    BigInteger term = one;
    for (long k = 1; term.signum() > 0; k++) {
      sum = sum.add(term);
      term = term.multiply(fixed).shiftRight(SERIES_BITS).divide(BigInteger.valueOf(k));
    }
    return new Fraction(one, sum);
  }

  /** Returns a double at or just above {@code -ln(ratio)}, for a ratio in (0, 1]. */
  static double minusLog(Fraction ratio) {
    double bound = StrictMath.log1p(ratio.complement().over(ratio).doubleValue());
    for (double nudge = Math.ulp(bound);
        ratio.isBelow(expOfMinus(new BigDecimal(bound)));
        nudge *= 2) {
      bound += nudge;
    }
    return bound;
  }
}
