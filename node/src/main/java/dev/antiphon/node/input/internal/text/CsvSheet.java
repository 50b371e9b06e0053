package dev.antiphon.node.input.internal.text;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.HeaderSearch;
import dev.antiphon.node.input.internal.rows.Line;
import dev.antiphon.node.input.internal.rows.RowRange;
import dev.antiphon.node.input.internal.rows.Sheet;
import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The rows of a delimited text file, each checked to be as wide as the header. */
public final class CsvSheet implements Sheet {
  private final FileErrors errors;
  private final Line header;
  private final Cells cells;
  private final CsvParser parser;
  private final StrayQuotes strayQuotes;
  private final boolean ragged;
  private final int leastWidth;

  public CsvSheet(InputStream in, List<Column> wanted, FileErrors errors) throws IOException {
    this.errors = errors;
    Decoding decoding = Decoding.of(in, errors.settings());
    CsvTop top = new CsvTop(decoding, errors);
    HeaderSearch search = new HeaderSearch(top::readings, errors);
    Line found = search.find(wanted).orElse(null);
    if (found == null) {
      top.checkFirstLine();
      throw search.failure(wanted);
    }
    header =
        errors.settings().is("row-names", "skip")
            ? new Line(
                found.number(),
                found.delimiter(),
                Stream.concat(Stream.of(""), found.cells().stream()).toList())
            : found;
    cells = new Cells(decoding.byCell(), errors);
    parser = top.from(header, cells);
    if (header.number() > 0 || top.hasSepLine()) {
      parser.next();
    }
    strayQuotes = new StrayQuotes(header, wanted, errors);
    strayQuotes.check(cells);
    ragged = errors.settings().is("ragged", "allow");
    List<String> names = header.filled();
    leastWidth = header.cells().lastIndexOf(names.get(names.size() - 1)) + 1;
  }

  @Override
  public Line header() {
    return header;
  }

  @Override
  public FileErrors errors() {
    return errors;
  }

  @Override
  public Cells cells() {
    return cells;
  }

  @Override
  public boolean impliesDecimalPoint() {
    return header.delimiter() == ',' || header.delimiter() == Line.NO_DELIMITER;
  }

  @Override
  public boolean next() throws IOException {
    while (parser.next()) {
      if (!isBlank()) {
        strayQuotes.check(cells);
        return true;
      }
      // An empty line can be a row only where a row needs no delimiter.
      if (cells.size() > 1 || leastWidth == 1 || ragged) {
        return true;
      }
    }
    return false;
  }

  /** In a file of one column, "" is how a writer tells an empty cell from an empty line. */
  @Override
  public boolean isBlank() {
    return cells.nextFilled(0) < 0
        && (header.cells().size() > 1 || cells.kind(0) != Cells.Kind.QUOTED);
  }

  /** A spare empty cell is refused too: it is all that shows of 1,5 before an empty last cell. */
  @Override
  public void checkRow(RowRange range) {
    int width = header.cells().size();
    if ((cells.size() >= leastWidth && cells.size() <= width) || isBlank()) {
      return;
    }
    if (header.number() == 0) {
      throwIfOtherDelimiter();
    }
    boolean spareText = cells.nextFilled(width) >= 0;
    if (spareText || !ragged) {
      throw errors.atLine(
          cells.line(),
          ("the row has " + cells.size() + (cells.size() == 1 ? " cell" : " cells"))
              + (" and the header"
                  + (header.number() > 0 ? " on line " + header.number() : "")
                  + " has "
                  + width)
              + (spareText ? wideAdvice(width) : narrowAdvice(range)));
    }
  }

  private void throwIfOtherDelimiter() {
    if (errors.settings().get("delimiter").isPresent()) {
      return;
    }
    String row = String.join("", cells.texts());
    for (String other : List.of("\t", "|", ";", ",")) {
      if (other.charAt(0) != header.delimiter()
          && row.split(Pattern.quote(other), -1).length >= Math.max(2, header.cells().size())) {
        throw errors.atLine(
            cells.line(),
            "the row is not divided as the names of its columns are; use "
                + errors.setting("delimiter", other.equals("\t") ? "tab" : other));
      }
    }
  }

  private String wideAdvice(int width) {
    if (header.number() == 0) {
      return "; name every column, or put quotes around a cell that holds the delimiter";
    }
    boolean firstRow = cells.line() == header.number() + 1;
    return (firstRow && cells.size() == width + 1 && errors.settings().get("row-names").isEmpty()
            ? "; if each row starts with one of R's row names, use "
                + errors.setting("row-names", "skip")
                + "; otherwise"
            : ";")
        + " put quotes around a cell that holds the delimiter, or name another header with "
        + errors.setting("header-line", "N");
  }

  /** Allowing ragged rows would count a footnote as data. */
  private String narrowAdvice(RowRange range) {
    return range.advice()
        + (range.isFootnote()
            ? ""
            : "; if rows differ only by empty cells at their end, use "
                + errors.setting("ragged", "allow"));
  }
}
