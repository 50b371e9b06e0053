package dev.antiphon.protocol.totals.internal;

import java.math.BigDecimal;
import java.math.MathContext;

/**
 * A number as a double and its remainder, which together hold about 31 digits. Equal decimals give
 * equal pairs, however they are written or stored.
 */
public record Pair(double high, double low) implements Comparable<Pair> {
  public static final Pair ZERO = new Pair(0, 0);

  /** The most decimal places for which a power of ten is an exact double. */
  static final int MAX_PLACES = 22;

  /** A number beyond 1e120, or within 1e-120 of zero, counts as that limit. */
  private static final int MAX_EXPONENT = 120;

  private static final MathContext ENOUGH = new MathContext(40);
  private static final long LOW_BITS = (1 << 11) - 1;

  public static Pair of(BigDecimal number) {
    long exponent = (long) number.precision() - number.scale();
    if (number.signum() == 0) {
      return ZERO;
    } else if (Math.abs(exponent) > MAX_EXPONENT) {
      return new Pair(number.signum() * (exponent > 0 ? 1e120 : 1e-120), 0);
    }
    BigDecimal bare = number.round(ENOUGH).stripTrailingZeros();
    bare = bare.setScale(Math.max(0, bare.scale()));
    if (bare.scale() > MAX_PLACES || bare.unscaledValue().bitLength() >= Long.SIZE) {
      double high = bare.doubleValue();
      return new Pair(high, coarse(bare.subtract(new BigDecimal(high)).doubleValue()));
    }
    Lanes one = new Lanes(1);
    setQuotient(bare.unscaledValue().longValue(), Math.pow(10, bare.scale()), one, 0);
    return new Pair(one.high[0], one.low[0]);
  }

  /** Returns a pair that equals only that of the same 64 bits. */
  static Pair ofBits(long bits) {
    return new Pair(highBits(bits), lowBits(bits));
  }

  static double highBits(long bits) {
    return (double) (bits & ~LOW_BITS);
  }

  static double lowBits(long bits) {
    return (double) (bits & LOW_BITS);
  }

  /** Divides digits by a power of ten. Up to 2^53, both doubles are the nearest there are. */
  static void setQuotient(long digits, double power, Lanes out, int i) {
    double whole = highBits(digits) + lowBits(digits);
    double rest = lowBits(digits) - (whole - highBits(digits));
    double first = whole / power;
    double second = (((whole - first * power) - productError(first, power)) + rest) / power;
    out.high[i] = first + second;
    out.low[i] = second - ((first + second) - first);
  }

  /** Returns what rounding takes off {@code a * b}, by Dekker's method. */
  static double productError(double a, double b) {
    double a1 = upperHalf(a);
    double b1 = upperHalf(b);
    double a2 = a - a1;
    double b2 = b - b1;
    return ((a1 * b1 - a * b) + a1 * b2 + a2 * b1) + a2 * b2;
  }

  /** Rounds to a multiple of 2^-493, so that no later product is subnormal, and thus slow. */
  static double coarse(double remainder) {
    return (remainder + 0x1p-440) - 0x1p-440;
  }

  private static double upperHalf(double value) {
    double spread = value * (0x1p27 + 1);
    return spread - (spread - value);
  }

  @Override
  public int compareTo(Pair other) {
    return (int) Math.signum((high - other.high) + (low - other.low));
  }
}
