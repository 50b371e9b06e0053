package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.DateReader;
import dev.antiphon.node.input.internal.cells.FileErrors;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** What may have been misread in one column. It goes into messages, and never into a value. */
final class ColumnWarnings {
  /** The gaps of a number column that SQL does not take for NULL in a text column. */
  private static final Pattern GAP_MARK = Pattern.compile("(?i)#null!|:|\\.[a-z_]?");

  private final CellAdvice advice;
  private final FileErrors errors;
  private final String column;
  private final Set<String> marks = new LinkedHashSet<>();
  private long markLine;
  private long percentLine;
  private long guessedLine;
  private long timeLine;

  ColumnWarnings(CellAdvice advice) {
    this.advice = advice;
    errors = advice.errors();
    column = "column " + FileErrors.printable(advice.column());
  }

  void sawCell(Cells cells, int position) {
    if (percentLine == 0 && cells.kind(position) == Cells.Kind.PERCENT) {
      percentLine = cells.line();
    }
  }

  /** Takes note of a cell of a text column that is not blank. */
  void sawText(Cells cells, int position) {
    if (guessedLine == 0 && cells.isEncodingGuessed(position)) {
      guessedLine = cells.line();
    }
    char first = cells.chars()[cells.start(position)];
    if ((first <= ' ' || first == '.' || first == '#' || first == ':')
        && GAP_MARK.matcher(cells.text(position)).matches()) {
      markLine = markLine == 0 ? cells.line() : markLine;
      marks.add(cells.text(position));
    }
  }

  /** Takes note of an ISO date that is read as its day. */
  void sawDay(String iso, long line) {
    if (timeLine == 0 && DateReader.hasTimeOfDay(iso)) {
      timeLine = line;
    }
  }

  /** Returns the warnings, which under a policy quote no cell. */
  List<String> all() {
    List<String> all = new ArrayList<>();
    if (percentLine > 0) {
      all.add(
          errors.note(
              percentLine,
              column + " is shown as percentages, which are read as fractions: 50% reads as 0.5"));
    }
    if (markLine > 0) {
      all.add(
          errors.note(
              markLine,
              column
                  + " is read as text, in which "
                  + (errors.settings().isPolicy()
                      ? "another program's marks of a gap are values; list them in the column's `na`"
                      : FileErrors.list(List.copyOf(marks))
                          + (marks.size() == 1 ? " is a value" : " are values")
                          + "; for gaps, use "
                          + errors.setting("na", String.join(",", marks)))));
    }
    if (timeLine > 0) {
      all.add(
          errors.note(
              timeLine,
              column
                  + " is read as dates, so its times of day are left out; to keep them, declare it "
                  + advice.asType("timestamp")));
    }
    return all;
  }

  Optional<String> encoding() {
    return guessedLine == 0
        ? Optional.empty()
        : Optional.of(
            errors.note(
                guessedLine,
                column
                    + " is not UTF-8, and was read as Windows-1252; name the file's encoding with "
                    + errors.setting("encoding", "NAME")));
  }
}
