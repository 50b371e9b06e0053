package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The lines that are declared to hold data, and advice on declaring them. The advice looks at other
 * rows, so it goes into messages and never into a value.
 */
public final class RowRange {
  private static final int MOST_LABEL_ROWS = 5;

  private final Sheet sheet;
  private final Cells cells;
  private final FileErrors errors;
  private final long first;
  private final long last;
  private final boolean wide;
  private long rows;
  private long previous;

  /** The last row of data before a break and a run of notes that reaches the current row, or 0. */
  private long beforeNotes;

  /** Whether a row of data was as bare as a note, so that bareness says little. */
  private boolean bareData;

  private boolean notesSetOff;

  /** The cells that hold words in every row so far, as long as no row has had a number. */
  private final BitSet topWords = new BitSet();

  private long firstRow;
  private long belowLabels;
  private boolean headerLikeRow;

  RowRange(Sheet sheet) {
    this.sheet = sheet;
    cells = sheet.cells();
    errors = sheet.errors();
    long header = sheet.header().number();
    first = errors.settings().get("first-line").map(Long::parseLong).orElse(header + 1);
    last = errors.settings().get("last-line").map(Long::parseLong).orElse(Long.MAX_VALUE);
    wide = sheet.hasLayout() && sheet.header().filled().size() > 1;
    if (first <= header || last <= header) {
      throw errors.inFile(
          spell(first <= header ? "first-line" : "last-line", Math.min(first, last))
              + " is not below the header, which is on line "
              + header);
    } else if (last < first) {
      throw errors.inFile(spell("last-line", last) + " comes before " + spell("first-line", first));
    }
  }

  /**
   * Moves the sheet to its next row in the range. Whatever lies below the range is never judged.
   */
  boolean next() throws IOException {
    while (cells.line() < last) {
      try {
        if (!sheet.next()) {
          return false;
        }
      } catch (IllegalArgumentException e) {
        if (cells.line() <= last) {
          throw e;
        }
      }
      if (cells.line() >= first) {
        return cells.line() <= last;
      }
    }
    return false;
  }

  /** Takes note that the current row was read as data. */
  void accepted() {
    boolean bare = isNote();
    notesSetOff = beforeNotes > 0 ? notesSetOff : followsBreak();
    boolean notes = bare && (followsBreak() || (rows > 0 && !bareData && isPhrase()));
    bareData |= bare ? !notes : beforeNotes > 0;
    beforeNotes = !notes ? 0 : beforeNotes > 0 ? beforeNotes : previous;
    previous = cells.line();
    if (++rows == 1 && sheet.hasLayout()) {
      firstRow = previous;
      topWords.set(0, cells.size());
      headerLikeRow = isLikeHeader();
    }
    if (!topWords.isEmpty()) {
      lookForLabels();
    }
  }

  private void lookForLabels() {
    if (cells.texts().stream().anyMatch(Line::isValue)) {
      if (rows > 1 && topWords.stream().anyMatch(i -> Line.isValue(cells.text(i)))) {
        belowLabels = cells.line();
      }
      topWords.clear();
    } else {
      IntStream.range(0, topWords.length())
          .filter(i -> rows > MOST_LABEL_ROWS || !isWord(i))
          .forEach(topWords::clear);
    }
  }

  /** Whether the header has values, and the current row has its values in the same places. */
  private boolean isLikeHeader() {
    List<String> names = sheet.header().cells();
    return sheet.header().number() > 0
        && sheet.header().hasValues()
        && IntStream.range(0, names.size())
            .filter(i -> !names.get(i).isEmpty() && !cells.isBlank(i))
            .allMatch(
                i ->
                    Line.isValue(names.get(i))
                        ? !isWord(i) || Line.isValue(cells.text(i))
                        : !Line.isValue(cells.text(i)));
  }

  private boolean isPhrase() {
    return cells.text(cells.nextFilled(0)).indexOf(' ') > 0;
  }

  /** Whether the current row looks like a note, and a blank line or a total sets it off. */
  public boolean isFootnote() {
    return followsBreak() && isNote() && (beforeNotes == 0 || notesSetOff);
  }

  /** Returns a clause for the refusal of the current row, if declaring the range might help. */
  public String advice() {
    if (rows == 0 && sheet.hasLayout()) {
      return "; if the data starts below this line, use " + spell("first-line", cells.line() + 1);
    }
    return isNote() ? endAdvice() : "";
  }

  /** Returns a clause on ending the data above the current row, if there is any above it. */
  String endAdvice() {
    return rows == 0
        ? ""
        : "; if the data ends above this line, use "
            + spell("last-line", beforeNotes > 0 ? beforeNotes : previous);
  }

  /**
   * Tells of rows that were read as data, do not look it, and lie at an end that is not declared.
   */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (headerLikeRow && errors.settings().get("header-line").isEmpty()) {
      long line = sheet.header().number();
      warnings.add(
          errors.note(
              line,
              "this line looks like a row, and is not counted; if the file has no header, name its columns with "
                  + errors.setting("header", "A,B,C")
                  + ", or else use "
                  + spell("header-line", line)));
    }
    if (belowLabels > 0 && errors.settings().get("first-line").isEmpty()) {
      warnings.add(
          errors.note(
              firstRow,
              (belowLabels == firstRow + 1
                      ? "this row has words where the next has numbers, and is counted; if it holds"
                      : "the rows from here have words where line "
                          + belowLabels
                          + " has numbers, and are counted; if they hold")
                  + " units or labels, use "
                  + spell("first-line", belowLabels)));
    }
    if (beforeNotes > 0 && last == Long.MAX_VALUE) {
      warnings.add(
          errors.note(
              beforeNotes,
              "the rows below this line look like notes, and are counted; if the data ends here, use "
                  + spell("last-line", beforeNotes)));
    }
    return warnings;
  }

  private boolean followsBreak() {
    return rows > 0 && (beforeNotes > 0 || cells.line() > previous + 1);
  }

  private boolean isNote() {
    int cell = cells.nextFilled(0);
    return wide && cell >= 0 && cells.nextFilled(cell + 1) < 0 && isWord(cell);
  }

  private boolean isWord(int cell) {
    return new NumberReader().read(cells, cell, NumberReader.Format.UNKNOWN)
        == NumberReader.Reading.TEXT;
  }

  private String spell(String setting, long line) {
    return errors.setting(setting, Long.toString(line));
  }
}
