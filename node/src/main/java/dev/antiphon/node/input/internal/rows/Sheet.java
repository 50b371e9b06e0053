package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import java.io.IOException;

/** A text file or a workbook's sheet, opened just below its header. */
public interface Sheet {
  Line header();

  FileErrors errors();

  /** Returns the buffer that {@link #next} fills. */
  Cells cells();

  /** Moves to the next row, which may be blank, or returns false at the end. */
  boolean next() throws IOException;

  /** Whether nothing in the current row shows that it is a record. */
  default boolean isBlank() {
    return cells().nextFilled(0) < 0;
  }

  /** Whether the file down to its header shows that {@code 1.234} has a decimal point. */
  boolean impliesDecimalPoint();
}
