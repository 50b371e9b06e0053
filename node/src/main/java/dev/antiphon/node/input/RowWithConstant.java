package dev.antiphon.node.input;

import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A row with one more text cell, at the position after its own. */
record RowWithConstant(Row row, int position, String value) implements Row {
  @Override
  public @Nullable BigDecimal number(int column) {
    return column == position ? null : row.number(column);
  }

  @Override
  public @Nullable String text(int column) {
    return column == position ? value : row.text(column);
  }

  @Override
  public @Nullable BigDecimal spelled(int column) {
    return column == position ? Row.super.spelled(column) : row.spelled(column);
  }

  @Override
  public @Nullable TextForms forms(int column) {
    return column == position ? Row.super.forms(column) : row.forms(column);
  }
}
