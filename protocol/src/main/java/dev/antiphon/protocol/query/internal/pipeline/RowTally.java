package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;

/** Adds up each row as it comes. */
final class RowTally implements Tally {
  private final Statistic statistic;
  private final Pipeline.Scope scope;
  private final Accumulators accumulators;
  private long rows;

  RowTally(Statistic statistic, Pipeline pipeline) {
    this.statistic = statistic;
    scope = pipeline.newScope();
    accumulators = new Accumulators(pipeline);
  }

  @Override
  public Statistic statistic() {
    return statistic;
  }

  @Override
  public void add(Row row) {
    int group = scope.groupOf(row);
    if (group != Pipeline.Scope.NONE) {
      accumulators.add(group, scope.shown(row));
    }
    rows++;
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public long[] encode() {
    return accumulators.totals(rows);
  }
}
