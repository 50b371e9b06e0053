package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.DeclaredSettings;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.protocol.query.Column;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the header: the first line that names every wanted column. It never looks below that line,
 * so no row has a say in the delimiter or in where the rows begin.
 */
public final class HeaderSearch {
  public static final int MAX_LINES = 100;

  private final IntFunction<List<Line>> readings;
  private final FileErrors errors;
  private final boolean declared;
  private final int first;
  private final int last;

  /** {@code readings} gives the ways to split a line, by its number, with the likeliest first. */
  public HeaderSearch(IntFunction<List<Line>> readings, FileErrors errors) {
    this.readings = readings;
    this.errors = errors;
    declared = errors.settings().get("header-line").isPresent();
    last = lastLine(errors.settings());
    first = declared ? last : 1;
  }

  /** Returns the last line on which the header may start. */
  public static int lastLine(DeclaredSettings settings) {
    return settings.get("header-line").map(Integer::parseInt).orElse(MAX_LINES);
  }

  /**
   * Returns the header of a file that has none, as its line 0. No row may choose the delimiter, so
   * the names are written with it, unless it is declared.
   */
  private static Optional<Line> given(DeclaredSettings settings) {
    return settings
        .get("header")
        .map(
            names -> {
              char between =
                  (char)
                      names
                          .chars()
                          .filter(c -> ",;\t|".indexOf(c) >= 0)
                          .findFirst()
                          .orElse(Line.NO_DELIMITER);
              return new Line(
                  0,
                  settings.get("delimiter").map(one -> one.charAt(0)).orElse(between),
                  Stream.of(names.split(Pattern.quote(String.valueOf(between)), -1))
                      .map(String::strip)
                      .toList());
            });
  }

  /** Returns the header, or with no column wanted the line that looks most like one. */
  public Optional<Line> find(List<Column> wanted) {
    Optional<Line> given = given(errors.settings());
    if (given.isPresent()) {
      return given.filter(names -> names.lacking(wanted).isEmpty());
    }
    if (wanted.isEmpty()) {
      return guess();
    }
    List<Line> above = new ArrayList<>();
    for (int number = first; number <= last; number++) {
      List<Line> ways = readings.apply(number);
      List<Line> matches = ways.stream().filter(way -> way.lacking(wanted).isEmpty()).toList();
      if (matches.size() > 1) {
        throw errors.atLine(
            number,
            "the header can be split in more than one way; use "
                + errors.setting("delimiter", "CHARACTER"));
      }
      if (matches.size() == 1) {
        checkTitle(above, matches.get(0), wanted);
        return Optional.of(matches.get(0));
      }
      if (widest(ways).isEmpty()) {
        above.clear();
      } else {
        above.addAll(ways);
      }
    }
    return Optional.empty();
  }

  /** Says why {@link #find} found nothing. */
  public IllegalArgumentException failure(List<Column> wanted) {
    Optional<Line> given = given(errors.settings());
    if (given.isPresent()) {
      return errors.inFile(
          "there is no column "
              + FileErrors.list(given.get().lacking(wanted))
              + " in "
              + errors.setting("header", String.join(",", given.get().cells())));
    }
    Optional<Line> guess = guess();
    if (guess.isEmpty()) {
      return errors.inFile(
          declared
              ? "line " + first + " holds no header; check " + errors.setting("header-line", "N")
              : "there is no header and there are no rows");
    }
    Line header = guess.get();
    String hint = "";
    if (!header.filled().stream()
            .allMatch(
                name -> name.indexOf(Cells.UNDECODABLE) < 0 && name.chars().noneMatch(c -> c == 0))
        || !header.lacking(wanted).stream()
            .allMatch(name -> name.chars().allMatch(c -> c < 0x80))) {
      hint =
          " (if the file is in another encoding, use " + errors.setting("encoding", "NAME") + ")";
    } else if (header.hasValues()) {
      hint =
          " (if the file has no header, name its columns with "
              + errors.setting("header", "A,B,C")
              + ")";
    } else if (header.cells().size() == 1 || header.number() > first) {
      hint =
          " (if that is not how the file is laid out, use "
              + errors.setting("delimiter", "CHARACTER")
              + " or "
              + errors.setting("header-line", "N")
              + ")";
    }
    return errors.atLine(
        header.number(),
        "there is no column "
            + FileErrors.list(header.lacking(wanted))
            + errors.listing("; the columns are ", header.filled())
            + hint);
  }

  /** Refuses a row that only happens to hold a column's name, lest the rows above it be lost. */
  private void checkTitle(List<Line> above, Line header, List<Column> wanted) {
    List<Line> rowLike =
        above.stream()
            .filter(line -> line.delimiter() == header.delimiter())
            .filter(line -> line.filled().size() >= header.filled().size())
            .toList();
    // A number column gives a false header away, by numbers above it or by text below it.
    List<Integer> numeric = header.numberPositions(wanted);
    for (Line line : rowLike) {
      if (numeric.isEmpty()
          || numeric.stream()
              .filter(position -> position < line.cells().size())
              .anyMatch(position -> NumberReader.looksLikeNumber(line.cells().get(position)))) {
        throw errors.atLine(
            header.number(),
            "this line names the columns asked for, but it may be a row under the header on line "
                + rowLike.get(0).number()
                + errors.listing(", whose columns are ", rowLike.get(0).filled())
                + "; if it is the header, use "
                + errors.setting("header-line", Long.toString(header.number())));
      }
    }
  }

  /**
   * Takes the first line with text, unless a wider one with no numbers comes after an empty line or
   * just before the first numbers. This looks at rows, so no query's reading rests on it.
   */
  private Optional<Line> guess() {
    Line best = null;
    Line previous = null;
    for (int number = first; number <= last; number++) {
      List<Line> ways = readings.apply(number);
      Line line = widest(ways).orElse(null);
      if (best == null) {
        best = line;
      } else if (line != null && ways.stream().anyMatch(Line::hasNumber)) {
        if (previous != null
            && !previous.hasNumber()
            && previous.cells().size() == line.cells().size()) {
          return Optional.of(previous.filled().size() > best.filled().size() ? previous : best);
        }
      } else if (line != null && previous == null && line.filled().size() > best.filled().size()) {
        best = line;
      }
      previous = line;
    }
    return Optional.ofNullable(best);
  }

  /** Returns the reading with the most cells, unless the line is empty. */
  private static Optional<Line> widest(List<Line> ways) {
    return ways.stream()
        .max(Comparator.comparingInt(way -> way.cells().size()))
        .filter(way -> !way.filled().isEmpty());
  }
}
