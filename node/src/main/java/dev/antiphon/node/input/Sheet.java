package dev.antiphon.node.input;

import java.io.IOException;

/** A text file or a workbook's sheet, opened just below its header. */
interface Sheet {
  Line header();

  Problems problems();

  /** Returns the buffer that {@link #next} fills. */
  Cells cells();

  /** Moves to the next row that is not empty, or returns false at the end. */
  boolean next() throws IOException;

  /** Whether the file down to its header shows that {@code 1.234} has a decimal point. */
  boolean impliesDecimalPoint();
}
