package dev.antiphon.node.input.internal.workbook;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A rectangle of cells such as {@code A2:B4}. Columns count from 0, and rows from 1. */
record CellArea(String name, int left, int top, int right, int bottom) {
  private static final Pattern AREA =
      Pattern.compile("([A-Z]{1,3})([0-9]{1,7})(?::([A-Z]{1,3})([0-9]{1,7}))?");

  static Optional<CellArea> parse(String name) {
    Matcher area = AREA.matcher(name.replace("$", "").strip());
    if (!area.matches()) {
      return Optional.empty();
    }
    int end = area.group(3) == null ? 1 : 3;
    return Optional.of(
        new CellArea(
            area.group(),
            column(area.group(1)),
            Integer.parseInt(area.group(2)),
            column(area.group(end)),
            Integer.parseInt(area.group(end + 1))));
  }

  /** Returns the column of a cell's name, or -1 if it has no letters. */
  static int column(String cell) {
    int column = 0;
    for (int i = 0; i < Math.min(cell.length(), 4) && cell.charAt(i) >= 'A'; i++) {
      column = 26 * column + (cell.charAt(i) & 0x1f);
    }
    return column - 1;
  }
}
