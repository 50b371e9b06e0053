package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Row;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** What the parts of a SQL query see of a row: the value of each argument. */
final class ArgumentRow implements Row {
  final @Nullable BigDecimal[] values;

  ArgumentRow(int arguments) {
    values = new BigDecimal[arguments];
  }

  @Override
  public @Nullable BigDecimal number(int column) {
    return values[column];
  }

  @Override
  public @Nullable String text(int column) {
    return null;
  }
}
