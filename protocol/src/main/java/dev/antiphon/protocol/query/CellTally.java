package dev.antiphon.protocol.query;

import java.util.function.ToIntFunction;

/** Counts rows into cells. A row is two grid steps, the coarsest grid that has a staircase. */
final class CellTally extends AbstractTally {
  /** The cell of a row that counts nowhere. */
  static final int NONE = -1;

  private final ToIntFunction<Row> cellOf;
  private final long[] steps;

  CellTally(Statistic statistic, ToIntFunction<Row> cellOf) {
    super(statistic);
    this.cellOf = cellOf;
    steps = new long[statistic.dimension()];
  }

  @Override
  void include(Row row) {
    int cell = cellOf.applyAsInt(row);
    if (cell != NONE) {
      steps[cell] += 2;
    }
  }

  @Override
  public long[] encode() {
    return steps.clone();
  }
}
