package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Statistic;
import picocli.CommandLine.Mixin;

/** The flags of {@code sum}. */
public final class SumOptions extends QueryOptions {
  @Mixin ColumnOptions column = new ColumnOptions();

  @Override
  Statistic statistic() {
    return column.sum();
  }
}
