package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Sum;
import picocli.CommandLine.Mixin;

/** The flags of {@code mean}. */
public final class MeanOptions implements QueryOptions {
  @Mixin ColumnOptions column = new ColumnOptions();

  @Mixin PrivacyOptions privacy = new PrivacyOptions();

  @Override
  public Query query() {

    Sum sum = column.sum();
    return privacy.query(new Mean(sum.column(), sum.bounds(), sum.missing()));
  }
}
