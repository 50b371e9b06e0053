package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import picocli.CommandLine.Mixin;

/** The flags of {@code mean}. */
public final class MeanOptions extends QueryOptions {
  @Mixin ColumnOptions column = new ColumnOptions();

  @Override
  Statistic statistic() {
    Sum sum = column.sum();
    return new Mean(sum.column(), sum.bounds(), sum.missing());
  }
}
