package dev.antiphon.protocol.query;

import static dev.antiphon.protocol.query.L1Clipper.FRACTION_BITS;

import java.util.Arrays;

/**
 * Adds up clipped rows exactly. A replaced row moves the totals by at most 2^24 steps together, and
 * rounding each of them once adds at most one step for each coordinate.
 */
final class L1Tally extends AbstractTally {
  private static final long FRACTION_MASK = (1L << FRACTION_BITS) - 1;

  private final L1Clipper clipper;
  private final long[] steps;
  private final int[] fractions;

  L1Tally(L1Vector vector) {
    super(vector);
    clipper = new L1Clipper(vector);
    steps = new long[vector.dimension()];
    fractions = new int[steps.length];
  }

  @Override
  void include(Row row) {
    long[] clipped = clipper.clip(row);
    for (int i = 0; i < clipped.length; i++) {
      long sum = clipped[i] + fractions[i];
      steps[i] += sum >> FRACTION_BITS;
      fractions[i] = (int) (sum & FRACTION_MASK);
    }
  }

  @Override
  public long[] encode() {
    long[] rounded = new long[steps.length];
    Arrays.setAll(rounded, i -> steps[i] + (fractions[i] >> (FRACTION_BITS - 1)));
    return rounded;
  }
}
