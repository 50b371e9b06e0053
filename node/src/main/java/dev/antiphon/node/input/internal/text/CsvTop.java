package dev.antiphon.node.input.internal.text;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.HeaderSearch;
import dev.antiphon.node.input.internal.rows.Line;
import dev.antiphon.node.input.internal.source.ForeignFormats;
import java.io.CharArrayReader;
import java.io.CharArrayWriter;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The top of a text file, kept so that each line can be tried as the header. Lines are tried one at
 * a time, so a stray quote in a title does no harm.
 */
final class CsvTop {
  private static final String DELIMITERS = ",;\t|";
  private static final Pattern SEP_LINE =
      Pattern.compile("(?i)\"?sep=([\\t\\p{Punct}&&[^\"]])\"?[,;\\t ]*[\\r\\n]");

  private final char[] text;
  private final List<Integer> starts = new ArrayList<>();
  private final Decoding decoding;
  private final FileErrors errors;
  private final boolean hasSepLine;
  private final String delimiters;

  CsvTop(Decoding decoding, FileErrors errors) throws IOException {
    this.decoding = decoding;
    this.errors = errors;
    text = readTop(decoding.reader());
    if (ForeignFormats.isBinary(
        text, errors.settings().get("encoding").isPresent() ? 0 : Cells.UNDECODABLE)) {
      throw errors.inFile(
          "this is not text, a workbook or Parquet; save it as CSV, or if it is text, use "
              + errors.setting("encoding", "NAME"));
    }
    findLines(text.length > Cells.MAX_ROW);
    Matcher sep = SEP_LINE.matcher(CharBuffer.wrap(text));
    hasSepLine = sep.lookingAt();
    delimiters = errors.settings().get("delimiter").orElse(hasSepLine ? sep.group(1) : DELIMITERS);
  }

  /** Returns the ways to split the row that starts on a line. */
  List<Line> readings(int line) {
    List<Line> ways = new ArrayList<>();
    if (line > starts.size() || (line == 1 && hasSepLine)) {
      return ways;
    }
    boolean declared = delimiters.length() == 1;
    Cells cells = new Cells(decoding.byCell(), errors);
    for (char delimiter : (declared ? delimiters : delimiters + Line.NO_DELIMITER).toCharArray()) {
      if (splits(line, delimiter, cells)
          && (declared || cells.size() > 1 || delimiter == Line.NO_DELIMITER)) {
        ways.add(new Line(line, delimiter, cells.texts()));
      }
    }
    return ways;
  }

  /** Whether the first line only names the delimiter. */
  boolean hasSepLine() {
    return hasSepLine;
  }

  /** Refuses a first line that cannot be split in any way, with the reason. */
  void checkFirstLine() throws IOException {
    if (!starts.isEmpty() && !hasSepLine && readings(1).isEmpty()) {
      Cells cells = new Cells(decoding.byCell(), errors);
      parser(1, delimiters.charAt(0), cells, Reader.nullReader()).next();
    }
  }

  /** Returns a parser for the whole file from the header on. */
  CsvParser from(Line header, Cells cells) {
    return parser(Math.max(1, (int) header.number()), header.delimiter(), cells, decoding.reader());
  }

  private static char[] readTop(Reader reader) throws IOException {
    CharArrayWriter top = new CharArrayWriter();
    char[] block = new char[8192];
    while (top.size() <= Cells.MAX_ROW) {
      int count = reader.read(block, 0, Math.min(block.length, Cells.MAX_ROW + 1 - top.size()));
      if (count < 0) {
        break;
      }
      top.write(block, 0, count);
    }
    return top.toCharArray();
  }

  private CsvParser parser(int line, char delimiter, Cells cells, Reader rest) {
    int start = starts.isEmpty() ? 0 : starts.get(line - 1);
    Reader head = new CharArrayReader(text, start, text.length - start);
    return new CsvParser(head, rest, line, delimiter, cells, errors);
  }

  private boolean splits(int line, char delimiter, Cells cells) {
    try {
      return parser(line, delimiter, cells, Reader.nullReader()).next();
    } catch (IOException | IllegalArgumentException notThisWay) {
      return false;
    }
  }

  /** Notes where the lines start, leaving out one that the buffer cuts short. */
  private void findLines(boolean cut) {
    int wanted = HeaderSearch.lastLine(errors.settings());
    int start = 0;
    for (int i = 0; i < text.length && starts.size() < wanted; i++) {
      boolean crlf = text[i] == '\r' && i + 1 < text.length && text[i + 1] == '\n';
      if (((text[i] == '\n' || text[i] == '\r') && !crlf) || (i == text.length - 1 && !cut)) {
        starts.add(start);
        start = i + 1;
      }
    }
    if (starts.isEmpty() && cut) {
      throw errors.atLine(1, "the line is too long; the limit is " + Cells.MAX_ROW + " characters");
    }
  }
}
