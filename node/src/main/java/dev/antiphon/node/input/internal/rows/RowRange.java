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

  private final BitSet firstRowWords = new BitSet();
  private boolean unitsRow;
  private long firstRow;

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
    boolean notes = followsBreak() && isNote();
    beforeNotes = !notes ? 0 : beforeNotes > 0 ? beforeNotes : previous;
    previous = cells.line();
    if (++rows == 1
        && sheet.hasLayout()
        && cells.texts().stream().noneMatch(NumberReader::looksLikeNumber)) {
      firstRow = previous;
      IntStream.range(0, cells.size()).filter(this::isWord).forEach(firstRowWords::set);
    } else if (rows == 2) {
      unitsRow = firstRowWords.stream().anyMatch(i -> NumberReader.looksLikeNumber(cells.text(i)));
    }
  }

  /** Whether the current row looks like a note, and a blank line or a total sets it off. */
  public boolean isFootnote() {
    return followsBreak() && isNote();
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
    if (unitsRow && errors.settings().get("first-line").isEmpty()) {
      warnings.add(
          errors.note(
              firstRow,
              "this row has words where the next has numbers, and is counted; if it holds units or labels, use "
                  + spell("first-line", firstRow + 1)));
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
