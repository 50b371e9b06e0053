package dev.antiphon.protocol.totals.internal.data;

import dev.antiphon.protocol.query.Row;
import java.math.BigDecimal;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Cells that are doubles, with NaN for a gap. */
public record DoubleRow(IntToDoubleFunction cells) implements Row {
  @Override
  public @Nullable BigDecimal number(int column) {
    return Doubles.number(approximate(column));
  }

  @Override
  public @Nullable String text(int column) {
    return Doubles.text(approximate(column));
  }

  @Override
  public double approximate(int column) {
    return cells.applyAsDouble(column);
  }
}
