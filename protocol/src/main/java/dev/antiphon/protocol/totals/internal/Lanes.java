package dev.antiphon.protocol.totals.internal;

/**
 * One value for each row of a block. A value is a {@link Pair}, and is finite even where it is
 * NULL. A truth value is 1 or 0, and a date is its days from 1970.
 */
final class Lanes {
  final double[] high;
  final double[] low;

  /** 0 where the value is NULL, and otherwise 1. */
  final double[] known;

  Lanes(int rows) {
    high = new double[rows];
    low = new double[rows];
    known = new double[rows];
  }

  /** Returns a number with the sign of one row's value less a pair. */
  double minus(int i, double otherHigh, double otherLow) {
    return (high[i] - otherHigh) + (low[i] - otherLow);
  }

  void set(int i, double newHigh, double newLow, double isKnown) {
    high[i] = newHigh;
    low[i] = newLow;
    known[i] = isKnown;
  }
}
