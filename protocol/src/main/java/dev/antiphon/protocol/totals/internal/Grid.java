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
  static final int FINE_BITS = 28;

  /** One sensitivity, in the fine points in which rows are added up. */
  public static final long PERIOD = POINTS << FINE_BITS;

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
    // A cast takes longer where it overflows, so the size is first cut to 2^53, by its bits.
    long bits = Double.doubleToRawLongBits(proposed);
    long cut =
        Masks.min(bits & Long.MAX_VALUE, Double.doubleToRawLongBits(0x1p53))
            | (bits & Long.MIN_VALUE);
    return -Masks.min(-Masks.min((long) Math.rint(Double.longBitsToDouble(cut)), high), -low);
  }
}
