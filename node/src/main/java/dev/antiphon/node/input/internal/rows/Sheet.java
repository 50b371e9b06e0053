package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A table in any format, opened just below its header. */
public interface Sheet {
  Line header();

  /** Returns every column, where the header shows only those that are wanted. */
  default Line allColumns() {
    return header();
  }

  /**
   * Returns the types that are declared beside the rows, by the columns' names. No cell has a say.
   */
  default Map<String, Column.Type> types() {
    return Map.of();
  }

  FileErrors errors();

  /** Returns the buffer that {@link #next} fills. */
  Cells cells();

  /** Moves to the next row, which may be blank, or returns false at the end. */
  boolean next() throws IOException;

  /** Refuses a row of data that does not fit the header. */
  default void checkRow(RowRange range) {}

  /** Returns why a cell of the current row has no certain value, if the sheet knows a reason. */
  default @Nullable String fault(int position) {
    return null;
  }

  /** Whether the sheet itself shows that the current row adds up others. */
  default boolean isTotal() {
    return false;
  }

  /** Whether the header was looked for among the lines, so that it might be the wrong one. */
  default boolean hasLayout() {
    return true;
  }

  /** Whether nothing in the current row shows that it is a record. */
  default boolean isBlank() {
    return cells().nextFilled(0) < 0;
  }

  /** Whether the file down to its header shows that {@code 1.234} has a decimal point. */
  boolean impliesDecimalPoint();
}
