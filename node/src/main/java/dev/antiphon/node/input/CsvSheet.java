package dev.antiphon.node.input;

import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** The rows of a delimited text file, each checked to be as wide as the header. */
final class CsvSheet implements Sheet {
  private final Problems problems;
  private final Line header;
  private final Cells cells;
  private final CsvParser parser;
  private final StrayQuotes strayQuotes;
  private final boolean ragged;
  private final int leastWidth;

  CsvSheet(InputStream in, List<Column> wanted, Problems problems) throws IOException {
    this.problems = problems;
    Decoding decoding = Decoding.of(in, problems.settings());
    CsvTop top = new CsvTop(decoding, problems);
    HeaderSearch search = new HeaderSearch(top::readings, problems);
    Line found = search.find(wanted).orElse(null);
    if (found == null) {
      top.checkFirstLine();
      throw search.failure(wanted);
    }
    header = found;
    cells = new Cells(decoding.byCell(), problems);
    parser = top.from(header, cells);
    parser.next();
    strayQuotes = new StrayQuotes(header, wanted, problems);
    strayQuotes.check(cells);
    ragged = problems.settings().is("ragged", "allow");
    List<String> names = header.filled();
    leastWidth = header.cells().lastIndexOf(names.get(names.size() - 1)) + 1;
  }

  @Override
  public Line header() {
    return header;
  }

  @Override
  public Problems problems() {
    return problems;
  }

  @Override
  public Cells cells() {
    return cells;
  }

  @Override
  public boolean impliesDecimalPoint() {
    return header.delimiter() == ',' || header.delimiter() == CsvParser.NO_DELIMITER;
  }

  @Override
  public boolean next() throws IOException {
    while (parser.next()) {
      // In a file of one column, "" is how a writer tells an empty cell from an empty line.
      if (cells.nextFilled(0) >= 0
          || (header.cells().size() == 1 && cells.kind(0) == Cells.Kind.QUOTED)) {
        checkWidth();
        strayQuotes.check(cells);
        return true;
      }
    }
    return false;
  }

  /** A spare empty cell is refused too: it is all that shows of 1,5 before an empty last cell. */
  private void checkWidth() {
    int width = header.cells().size();
    if (cells.size() >= leastWidth && cells.size() <= width) {
      return;
    }
    boolean spareText = cells.nextFilled(width) >= 0;
    if (spareText || !ragged) {
      throw problems.atLine(
          cells.line(),
          ("the row has " + cells.size() + (cells.size() == 1 ? " cell" : " cells"))
              + (" and the header on line " + header.number() + " has " + width)
              + (spareText
                  ? "; put quotes around a cell that holds the delimiter, or name another header with "
                      + problems.setting("header-line", "N")
                  : "; if rows differ only by empty cells at their end, use "
                      + problems.setting("ragged", "allow")));
    }
  }
}
