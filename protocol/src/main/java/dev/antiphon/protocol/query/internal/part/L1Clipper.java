package dev.antiphon.protocol.query.internal.part;

import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.Row;
import java.math.BigDecimal;
import java.util.Arrays;

/**
 * Scales a row down to an L1 norm, in fixed point. Floating point only proposes the row: its norm
 * is then checked and enforced in integers.
 */
public final class L1Clipper {
  /** The bits below one grid step. */
  static final int FRACTION_BITS = 30;

  /** The bound, in fixed point. */
  public static final long LIMIT = (Part.GRID / 2) << FRACTION_BITS;

  private final double bound;
  private final double gap;

  /** The row in hand: first the bits of its doubles, then its values in fixed point. */
  private final long[] current;

  public L1Clipper(L1Vector vector) {
    bound = vector.bound().doubleValue();
    gap = vector.missing().filler().map(BigDecimal::doubleValue).orElse(0.0);
    current = new long[vector.dimension()];
  }

  /** Returns values whose norm is at most {@link #LIMIT}, in an array that the next call reuses. */
  public long[] clip(Row row) {
    int largest = load(row);
    double peak = Math.abs(cell(largest));
    if (peak == 0) {
      Arrays.fill(current, 0);
      return current;
    }
    long excess = toFixedPoint(peak) - LIMIT;
    for (int i = largest; excess > 0; i = (i + 1) % current.length) {
      long cut = Math.min(excess, Math.abs(current[i]));
      current[i] -= Long.signum(current[i]) * cut;
      excess -= cut;
    }
    return current;
  }

  /** Reads the row as finite doubles, and returns the place of the largest. */
  private int load(Row row) {
    int largest = 0;
    double peak = 0;
    for (int i = 0; i < current.length; i++) {
      double value = row.approximate(i);
      if (!Double.isFinite(value)) {
        value = Double.isNaN(value) ? gap : Math.copySign(Double.MAX_VALUE, value);
      }
      current[i] = Double.doubleToRawLongBits(value);
      if (Math.abs(value) > peak) {
        peak = Math.abs(value);
        largest = i;
      }
    }
    return largest;
  }

  /** Returns the exact norm of the result. Dividing by the peak first keeps every sum finite. */
  private long toFixedPoint(double peak) {
    double normInPeaks = 0;
    for (int i = 0; i < current.length; i++) {
      normInPeaks += Math.abs(cell(i)) / peak;
    }
    double fixedPeak = LIMIT * Math.min(peak / bound, 1 / normInPeaks);
    long norm = 0;
    for (int i = 0; i < current.length; i++) {
      current[i] = (long) (cell(i) / peak * fixedPeak);
      norm += Math.abs(current[i]);
    }
    return norm;
  }

  private double cell(int column) {
    return Double.longBitsToDouble(current[column]);
  }
}
