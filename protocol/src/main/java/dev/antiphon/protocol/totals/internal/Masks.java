package dev.antiphon.protocol.totals.internal;

/**
 * Comparisons and choices with no branch. A mask of longs is all ones or all zeros, and one of
 * doubles is 1 or 0.
 */
final class Masks {
  private Masks() {}

  static long less(long a, long b) {
    long difference = a - b;
    return (difference ^ ((a ^ b) & (difference ^ a))) >> 63;
  }

  static long differs(long a, long b) {
    long bits = a ^ b;
    return (bits | -bits) >> 63;
  }

  static long select(long mask, long yes, long no) {
    return no ^ (mask & (yes ^ no));
  }

  static long clamp(long value, long low, long high) {
    return select(less(value, low), low, select(less(high, value), high, value));
  }

  /** The two must differ by less than 2^63. */
  static long min(long a, long b) {
    return b + ((a - b) & ((a - b) >> 63));
  }

  static long abs(long value) {
    return (value ^ (value >> 63)) - (value >> 63);
  }

  /** Returns a mask of longs, whatever the double is: NaN gives one or the other. */
  static long isPositive(double value) {
    return Double.doubleToRawLongBits(0.0 - value) >> 63;
  }

  /** Returns a mask of doubles, for zero or a value whose size is from 2^-510 to 2^500. */
  static double positive(double value) {
    return Math.ceil(value * 0x1p-500);
  }

  /**
   * Brings a double's size to 0 or within two positive limits, by its bits alone. NaN is the
   * greatest.
   */
  static double within(double value, double least, double most) {
    long bits = Double.doubleToRawLongBits(value);
    long size = min(bits & Long.MAX_VALUE, Double.doubleToRawLongBits(most));
    return Double.longBitsToDouble(
        (bits & Long.MIN_VALUE) | (size & ((Double.doubleToRawLongBits(least) - size) >> 63)));
  }

  static double pick(long mask, double yes, double no) {
    return Double.longBitsToDouble(
        select(mask, Double.doubleToRawLongBits(yes), Double.doubleToRawLongBits(no)));
  }
}
