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

  /** Moves to the next row that is not empty, or returns false at the end. */
  boolean next() throws IOException;

  /** Whether the file down to its header shows that {@code 1.234} has a decimal point. */
  boolean impliesDecimalPoint();
}
