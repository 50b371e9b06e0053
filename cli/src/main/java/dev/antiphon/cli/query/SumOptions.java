package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Query;
import picocli.CommandLine.Mixin;

/** The flags of {@code sum}. */
public final class SumOptions implements QueryOptions {
  @Mixin ColumnOptions column = new ColumnOptions();

  @Mixin PrivacyOptions privacy = new PrivacyOptions();

  @Override
  public Query query() {
    return privacy.query(column.sum());
  }
}
