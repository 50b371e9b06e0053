package dev.antiphon.protocol.query;

import java.math.BigDecimal;
import java.util.Arrays;

/**
 * Adds up rows clipped to an L1 norm, in fixed point.
 *
 * <p>Floating point only proposes a row. Its norm is then checked and enforced in integers, so a
 * replaced row moves the exact totals by at most 2^24 steps together, and rounding each of them
 * once adds at most one step for each coordinate.
 */
final class L1Tally extends AbstractTally {
  private static final int FRACTION_BITS = 30;
  private static final long FRACTION_MASK = (1L << FRACTION_BITS) - 1;

  /** The bound, in fixed point. */
  private static final long LIMIT = (STEPS / 2) << FRACTION_BITS;

  private final double bound;
  private final double gap;
  private final long[] steps;
  private final int[] fractions;

  /** The row in hand: first the bits of its doubles, then its values in fixed point. */
  private final long[] current;

  L1Tally(L1Vector vector) {
    super(vector);
    bound = vector.bound().doubleValue();
    BigDecimal filler = vector.missing().read(null);
    gap = filler == null ? 0 : filler.doubleValue();
    steps = new long[vector.dimension()];
    fractions = new int[steps.length];
    current = new long[steps.length];
  }

  @Override
  void include(Row row) {
    int largest = load(row);
    if (cell(largest) == 0) {
      return;
    }
    long excess = toFixedPoint(Math.abs(cell(largest))) - LIMIT;
    for (int i = largest; excess > 0; i = (i + 1) % current.length) {
      long cut = Math.min(excess, Math.abs(current[i]));
      current[i] -= Long.signum(current[i]) * cut;
      excess -= cut;
    }
    for (int i = 0; i < current.length; i++) {
      long sum = current[i] + fractions[i];
      steps[i] += sum >> FRACTION_BITS;
      fractions[i] = (int) (sum & FRACTION_MASK);
    }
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

  @Override
  public long[] encode() {
    long[] rounded = new long[steps.length];
    Arrays.setAll(rounded, i -> steps[i] + (fractions[i] >> (FRACTION_BITS - 1)));
    return rounded;
  }
}
