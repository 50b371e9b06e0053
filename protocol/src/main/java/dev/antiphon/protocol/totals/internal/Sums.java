package dev.antiphon.protocol.totals.internal;

/** The running totals of one program, all allocated at once and of one width. They are secret. */
final class Sums {
  /** The bytes of one total, with its copy for the report. */
  static final int BYTES = 24;

  private static final long FRACTION = (1L << Grid.FINE_BITS) - 1;

  private final long[] points;
  private final int[] fractions;
  private final int[] lastPeople;

  Sums(int dimension, boolean people) {
    points = new long[dimension];
    fractions = new int[dimension];
    lastPeople = new int[people ? dimension : 0];
  }

  void addFine(int total, long finePoints) {
    long sum = finePoints + fractions[total];
    points[total] += sum >> Grid.FINE_BITS;
    fractions[total] = (int) (sum & FRACTION);
  }

  /** Counts a row where the mask is set. A row is two points: the least that has a staircase. */
  void count(int total, long mask) {
    points[total] += Part.ROW_POINTS & mask;
  }

  /**
   * Counts likewise, unless the total has counted this person already. Returns a mask of whether it
   * did.
   */
  long countOnce(int total, long mask, int person) {
    long counts = mask & Masks.differs(lastPeople[total], person);
    count(total, counts);
    lastPeople[total] = (int) Masks.select(mask, person, lastPeople[total]);
    return counts;
  }

  /**
   * Rounds by {@code floor(v + 1/2)}. That commutes with whole points on both sides of zero, so a
   * total that moves by at most one sensitivity moves by no more once it is rounded.
   */
  long[] rounded() {
    long[] totals = new long[points.length];
    for (int i = 0; i < totals.length; i++) {
      totals[i] = points[i] + (fractions[i] >> (Grid.FINE_BITS - 1));
    }
    return totals;
  }
}
