package dev.antiphon.protocol.query;

/** Counts of rows in public cells, and in one further cell for the rest. */
public sealed interface Histogram extends Statistic permits CategoryHistogram, BinHistogram {
  /** The label of the last cell, which holds the rows that fit no other. */
  String OTHER = "(other)";

  /** Returns the header of the column that is counted. */
  String column();

  /** Returns the label of a cell, from 0 to {@code dimension() - 1}. */
  String label(int cell);

  /** Returns 2, since a replaced row leaves one cell and enters another. */
  @Override
  default int epsilonShares() {
    return 2;
  }
}
