package dev.antiphon.node.input.internal.text;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/** Splits text into rows with FastCSV, and refuses the unclosed quote that FastCSV lets pass. */
final class CsvParser {

  private static final char NO_QUOTE = '\uFFFF';

  /** Follows the text on a line of its own. No decoded text ends in half a surrogate pair. */
  private static final char END = Character.MIN_HIGH_SURROGATE;

  private final Cells cells;
  private final FileErrors errors;
  private final Iterator<Cells> rows;

  /** Reads {@code head} and then {@code rest}, counting lines from {@code firstLine}. */
  CsvParser(
      Reader head, Reader rest, long firstLine, char delimiter, Cells cells, FileErrors errors) {
    this.cells = cells;
    this.errors = errors;
    // Trimming also selects the relaxed parser. The strict one loses a cell with a lone CR in it.
    rows =
        CsvReader.builder()
            .fieldSeparator(delimiter)
            .quoteCharacter(errors.settings().is("quotes", "none") ? NO_QUOTE : '"')
            .trimWhitespacesAroundQuotes(true)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .skipEmptyLines(false)
            .maxBufferSize(Cells.MAX_CELL + 2)
            .build(new Filler(firstLine), new Chain(head, rest))
            .iterator();
  }

  /** Puts the next row in the cells, or returns false at the end. */
  boolean next() throws IOException {
    try {
      rows.next();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } catch (CsvParseException e) {
      if (e.getCause() instanceof IllegalArgumentException ours) {
        throw ours;
      }
      throw String.valueOf(e.getCause()).contains("closing quote")
          ? badQuote("text follows a closing quote, or a quote that opens here is not closed")
          : cells.tooLarge();
    }
    int end = cells.start(cells.size());
    if (end == 0 || cells.chars()[end - 1] != END) {
      return true;
    }
    if (cells.kind(cells.size() - 1) == Cells.Kind.QUOTED) {
      throw badQuote("a quote is never closed");
    }
    return false;
  }

  private IllegalArgumentException badQuote(String problem) {
    return errors.atLine(
        cells.line(),
        problem
            + "; if quotes are ordinary characters in this file, use "
            + errors.setting("quotes", "none"));
  }

  private final class Filler extends AbstractBaseCsvCallbackHandler<Cells> {
    private final long firstLine;

    Filler(long firstLine) {
      this.firstLine = firstLine;
    }

    @Override
    protected void handleBegin(long line) {
      cells.begin(firstLine + line - 1);
    }

    @Override
    protected void handleField(int index, char[] from, int offset, int length, boolean quoted) {
      cells.add(from, offset, length, quoted ? Cells.Kind.QUOTED : Cells.Kind.BARE);
    }

    @Override
    protected Cells buildRecord() {
      return cells;
    }
  }

  /** Reads two readers and then END on a line of its own. Closing them is left to their owners. */
  private static final class Chain extends Reader {
    private final Deque<Reader> readers;
    private char last;
    private boolean ended;

    Chain(Reader head, Reader rest) {
      readers = new ArrayDeque<>(List.of(head, rest));
    }

    @Override
    public int read(char[] to, int offset, int length) throws IOException {
      while (!readers.isEmpty()) {
        int count = readers.getFirst().read(to, offset, length);
        if (count >= 0) {
          last = count == 0 ? last : to[offset + count - 1];
          return count;
        }
        readers.removeFirst();
        if (readers.isEmpty() && !ended) {
          ended = true;
          // A second line end would add an empty line, which may count as a row.
          readers.add(new StringReader((last == '\n' ? "" : "\n") + END));
        }
      }
      return -1;
    }

    @Override
    public void close() {}
  }
}
