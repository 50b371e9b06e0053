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
    BigDecimal bare = bare(number);
    if (!PlainNumbers.fits(bare)) {
      double high = bare.doubleValue();
      return new Pair(high, coarse(bare.subtract(new BigDecimal(high)).doubleValue()));
    }
    Lanes one = new Lanes(1);
    setWhole(PlainNumbers.digits(bare), one, 0);
    divide(one, new double[] {Math.pow(10, bare.scale())}, 1);
    return new Pair(one.high[0], one.low[0]);
  }

  /** Returns the one form of a number: within the limits, and with no zeros to end its fraction. */
  static BigDecimal bare(BigDecimal number) {
    long exponent = (long) number.precision() - number.scale();
    if (number.signum() != 0 && Math.abs(exponent) > MAX_EXPONENT) {
      return BigDecimal.valueOf(number.signum(), exponent > 0 ? -MAX_EXPONENT : MAX_EXPONENT);
    }
    BigDecimal stripped = number.round(ENOUGH).stripTrailingZeros();
    return stripped.setScale(Math.max(0, stripped.scale()));
  }

  /** Returns a pair that equals only that of the same 64 bits. */
  static Pair ofBits(long bits) {
    return new Pair(highBits(bits), lowBits(bits));
  }

  static double highBits(long bits) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(1) | (bits >>> 12));
  }

  static double lowBits(long bits) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(0x1p-60) | (bits & 0xfff));
  }

  static void setWhole(long number, Lanes out, int i) {
    double upper = (double) (number & ~LOW_BITS);
    double lower = (double) (number & LOW_BITS);
    out.high[i] = upper + lower;
    out.low[i] = lower - ((upper + lower) - upper);
  }

  /** Divides whole numbers by powers of ten. Up to 2^53, both doubles are the nearest there are. */
  static void divide(Lanes values, double[] powers, int rows) {
    double[] highs = values.high;
    double[] lows = values.low;
    for (int i = 0; i < rows; i++) {
      double power = powers[i];
      double first = highs[i] / power;
      lows[i] = (((highs[i] - first * power) - productError(first, power)) + lows[i]) / power;
      highs[i] = first;
    }
    for (int i = 0; i < rows; i++) {
      double high = highs[i] + lows[i];
      lows[i] -= high - highs[i];
      highs[i] = high;
    }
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
