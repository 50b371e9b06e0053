package dev.antiphon.node.input.internal.text;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.node.input.internal.rows.Line;
import dev.antiphon.protocol.query.Column;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Two stray quotes make valid CSV in which one cell swallows the rows between them. This refuses a
 * row of several lines when two or more of those lines would be good rows by themselves.
 */
final class StrayQuotes {
  private final FileErrors errors;
  private final boolean settled;
  private final String delimiter;
  private final int width;
  private final boolean gaps;
  private final List<Integer> numeric;

  StrayQuotes(Line header, List<Column> wanted, FileErrors errors) {
    this.errors = errors;
    settled = errors.settings().get("quotes").isPresent();
    delimiter = String.valueOf(header.delimiter());
    width = header.cells().size();
    numeric = header.numberPositions(wanted);
    gaps = wanted.stream().anyMatch(column -> column.type() == Column.Type.NUMBER && column.gaps());
  }

  void check(Cells cells) {
    if (settled || !hasLineBreak(cells)) {
      return;
    }
    String unquoted =
        cells.texts().stream()
            .map(cell -> cell.lines().count() > 1 ? cell : cell.replace(delimiter, "_"))
            .collect(Collectors.joining(delimiter));
    if (unquoted.lines().filter(this::isRow).count() > 1) {
      throw errors.atLine(
          cells.line(),
          "a quoted cell runs over lines that look like rows; use "
              + errors.setting("quotes", "multiline")
              + " if it is one cell, or "
              + errors.setting("quotes", "none")
              + " if quotes are ordinary characters in this file");
    }
  }

  private static boolean hasLineBreak(Cells cells) {
    char[] chars = cells.chars();
    for (int cell = 0; cell < cells.size(); cell++) {
      if (cells.kind(cell) == Cells.Kind.QUOTED) {
        for (int i = cells.start(cell), end = cells.end(cell); i < end; i++) {
          if (chars[i] == '\n' || chars[i] == '\r') {
            return true;
          }
        }
      }
    }
    return false;
  }

  private boolean isRow(String line) {
    String[] cells = line.split(Pattern.quote(delimiter), -1);
    return !line.isBlank()
        && cells.length == width
        && numeric.stream().allMatch(position -> isCell(cells[position]));
  }

  private boolean isCell(String text) {
    return NumberReader.looksLikeNumber(text)
        || (gaps
            && new NumberReader().read(text, NumberReader.Format.UNKNOWN)
                == NumberReader.Reading.GAP);
  }
}
