package dev.antiphon.protocol.noise;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/**
 * Two multiples of 2^-192 between which a real number is known to lie. Every operation rounds
 * outwards, in integers, so a bound that is read off a result is proved, and the same on any JVM.
 *
 * @param low the lower end, times 2^192
 * @param high the upper end, times 2^192
 */
record Enclosure(BigInteger low, BigInteger high) {
  static final int BITS = 192;
  static final Enclosure ZERO = of(0);
  static final Enclosure ONE = of(1);
  static final Enclosure PI =
      of(new BigDecimal("3.14159265358979323846264338327950288419716939937510"))
          .upTo(of(new BigDecimal("3.14159265358979323846264338327950288419716939937511")));

  /** A series ends at a term of at most this many bits. */
  private static final int LAST_TERM_BITS = 32;

  static Enclosure of(long value) {
    return dyadic(BigInteger.valueOf(value), 0);
  }

  static Enclosure of(BigDecimal value) {
    BigDecimal scaled = value.multiply(new BigDecimal(BigInteger.ONE.shiftLeft(BITS)));
    return new Enclosure(
        scaled.setScale(0, RoundingMode.FLOOR).toBigInteger(),
        scaled.setScale(0, RoundingMode.CEILING).toBigInteger());
  }

  /** Encloses {@code numerator / 2^bits}. */
  static Enclosure dyadic(BigInteger numerator, int bits) {
    return new Enclosure(
        numerator.shiftLeft(BITS - bits), numerator.negate().shiftLeft(BITS - bits).negate());
  }

  /** Encloses both numbers, and all between them. */
  Enclosure upTo(Enclosure other) {
    return new Enclosure(low.min(other.low), high.max(other.high));
  }

  Enclosure plus(Enclosure other) {
    return new Enclosure(low.add(other.low), high.add(other.high));
  }

  Enclosure minus(Enclosure other) {
    return new Enclosure(low.subtract(other.high), high.subtract(other.low));
  }

  Enclosure times(Enclosure other) {
    BigInteger a = low.multiply(other.low);
    BigInteger b = low.multiply(other.high);
    BigInteger c = high.multiply(other.low);
    BigInteger d = high.multiply(other.high);
    return outwards(
        a.min(b).min(c).min(d).shiftRight(BITS), a.max(b).max(c).max(d).shiftRight(BITS));
  }

  /** Divides by a number that is surely positive. */
  Enclosure over(Enclosure other) {
    if (other.low.signum() <= 0) {
      throw new ArithmeticException("a divisor must be positive");
    }
    return outwards(
        low.shiftLeft(BITS).divide(low.signum() < 0 ? other.low : other.high),
        high.shiftLeft(BITS).divide(high.signum() < 0 ? other.high : other.low));
  }

  /** Divides by a positive whole number. */
  Enclosure over(long divisor) {
    BigInteger by = BigInteger.valueOf(divisor);
    return outwards(low.divide(by), high.divide(by));
  }

  Enclosure sqrt() {
    return outwards(low.shiftLeft(BITS).sqrt(), high.shiftLeft(BITS).sqrt());
  }

  /** Encloses every number whose size is at most this one's. */
  Enclosure eitherSign() {
    return upTo(ZERO.minus(this));
  }

  /** Encloses {@code exp(x)}. The time grows with {@code |x|}. */
  Enclosure exp() {
    return series(1, 1);
  }

  /** Encloses {@code 1 + x/d + x^2/(d (d+gap)) + x^3/(d (d+gap) (d+2 gap)) + ...}. */
  Enclosure series(long d, long gap) {
    Enclosure sum = ONE;
    Enclosure term = ONE;
    for (long divisor = d; ; divisor += gap) {
      Enclosure ratio = over(divisor);
      term = term.times(ratio);
      sum = sum.plus(term);
      // From here each term is under half of the one before, so the rest add up to less than this.
      if (ratio.sizeBits() < BITS && term.sizeBits() <= LAST_TERM_BITS) {
        return sum.plus(term.eitherSign());
      }
    }
  }

  /** Returns true only if this number is at most the other, wherever in their ranges they lie. */
  boolean isSurelyAtMost(Enclosure other) {
    return high.compareTo(other.low) <= 0;
  }

  /** Returns a double that is not below the number. */
  double upperBound() {
    return SafeRounding.up(new BigDecimal(high)) * Math.scalb(1.0, -BITS);
  }

  private int sizeBits() {
    return low.abs().max(high.abs()).bitLength();
  }

  /** Widens two ends, each of which was rounded by less than one unit in either direction. */
  private static Enclosure outwards(BigInteger low, BigInteger high) {
    return new Enclosure(low.subtract(BigInteger.ONE), high.add(BigInteger.ONE));
  }
}
