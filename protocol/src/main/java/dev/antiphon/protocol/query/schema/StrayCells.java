package dev.antiphon.protocol.query.schema;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.internal.expression.ValueIndex;
import dev.antiphon.protocol.query.internal.expression.Values;
import java.math.BigDecimal;

/**
 * Counts the cells of one column that lie outside its keys or its bounds. The counts are exact, so
 * they are as secret as the cells. Not thread-safe.
 */
public final class StrayCells {
  private final ColumnSchema column;
  private final ValueIndex keys;
  private long cells;
  private long unlisted;
  private long below;
  private long above;

  /** Starts with no cells. */
  public StrayCells(ColumnSchema column) {
    this.column = column;
    keys = ValueIndex.of(column.keys(), column.type(), false);
  }

  /** Counts the cell at this position of a row, unless it is a gap. */
  public void add(Row row, int position) {
    Object value = Values.cell(row, position, column.type(), false);
    if (value == null) {
      return;
    }
    cells++;
    if (!column.keys().isEmpty() && keys.find(value) < 0) {
      unlisted++;
    }
    Bounds bounds = column.bounds();
    if (bounds != null && value instanceof BigDecimal number) {
      below += number.compareTo(bounds.min()) < 0 ? 1 : 0;
      above += number.compareTo(bounds.max()) > 0 ? 1 : 0;
    }
  }

  /** Returns the share of the cells that are none of the keys, from 0 to 1. */
  public double unlisted() {
    return share(unlisted);
  }

  /** Returns the share below the lower bound. */
  public double below() {
    return share(below);
  }

  /** Returns the share above the upper bound. */
  public double above() {
    return share(above);
  }

  private double share(long count) {
    return (double) count / Math.max(1, cells);
  }
}
