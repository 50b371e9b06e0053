package dev.antiphon.protocol.query;

/** Counts the rows for every tally. */
abstract class AbstractTally implements Tally {
  /** The grid steps in one sensitivity. */
  static final long STEPS = 1L << 24;

  private final Statistic statistic;
  private long rows;

  AbstractTally(Statistic statistic) {
    this.statistic = statistic;
  }

  abstract void include(Row row);

  @Override
  public final Statistic statistic() {
    return statistic;
  }

  @Override
  public final void add(Row row) {
    include(row);
    rows++;
  }

  @Override
  public final long rows() {
    return rows;
  }
}
