package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.noise.NoisePlan;

/**
 * Turns a value into an integer from {@code low} to {@code high}. Floating point only proposes the
 * integer: it is clamped as one, so the range holds whatever the value, the origin and the factor.
 *
 * @param line the instruction whose value it reads
 */
public record Grid(int line, Pair origin, double factor, long low, long high) {
  /** The grid points in one sensitivity, for all but counts. */
  public static final long POINTS = 1L << NoisePlan.GRID_BITS;

  /** A row is rounded to this many binary places of a point, and a total to whole points. */
  static final int FINE_BITS = 26;

  /** One sensitivity, in the fine points in which rows are added up. */
  public static final long PERIOD = POINTS << FINE_BITS;

  /**
   * Adding this rounds a small double, and leaves the integer in its bits. The bits of larger ones
   * still rise with them, and no cast takes longer for those.
   */
  private static final double ROUNDER = 0x1.8p52;

  public Grid {
    if (low > high || low < -PERIOD || high > PERIOD) {
      throw new IllegalStateException("a row must stay within one sensitivity of zero");
    }
  }

  /** Reads a whole number from 0 to {@code count - 1}. */
  public static Grid index(int line, int count) {
    return new Grid(line, Pair.ZERO, 1, 0, count - 1L);
  }

  long at(Lanes values, int i) {
    double proposed = values.minus(i, origin.high(), origin.low()) * factor;
    long bits = Double.doubleToRawLongBits(proposed + ROUNDER);
    long nearest = (bits & ~(bits >> 63)) - Double.doubleToRawLongBits(ROUNDER);
    return -Masks.min(-Masks.min(nearest, high), -low);
  }
}
