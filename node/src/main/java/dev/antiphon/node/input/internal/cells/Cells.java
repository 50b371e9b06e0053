package dev.antiphon.node.input.internal.cells;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The cells of one row, in one buffer that the next row reuses. */
public final class Cells {
  public static final int MAX_CELL = 1 << 17;
  public static final int MAX_ROW = 1 << 20;
  public static final int MAX_COLUMNS = 1 << 14;

  /** Stands for bytes that are no character. U+FFFD cannot, since a file may hold it as text. */
  public static final char UNDECODABLE = '\uFDD0';

  /** How a cell was stored. */
  public enum Kind {
    BARE,
    QUOTED,
    /** A number that was stored as one, and so has no format to misread. */
    NUMBER,
    /** Such a number, which a workbook shows as a percentage. */
    PERCENT,
    /** A workbook's formula that was saved without its value. */
    UNCOMPUTED
  }

  private final boolean undecoded;
  private final FileErrors errors;
  private char[] chars = new char[256];
  private int[] bounds = new int[17];
  private Kind[] kinds = new Kind[16];
  private int size;
  private long line;

  /** With {@code undecoded}, characters stand for bytes, and each cell is decoded alone. */
  public Cells(boolean undecoded, FileErrors errors) {
    this.undecoded = undecoded;
    this.errors = errors;
  }

  /** Returns an empty row that reads its characters as this one does. */
  public Cells blank() {
    return new Cells(undecoded, errors);
  }

  /** Takes the characters of another row's cells, as text. */
  public void copy(Cells other) {
    int length = other.bounds[other.size];
    if (chars.length < length || bounds.length <= other.size) {
      chars = new char[other.chars.length];
      bounds = new int[other.bounds.length];
      kinds = new Kind[other.kinds.length];
    }
    System.arraycopy(other.chars, 0, chars, 0, length);
    System.arraycopy(other.bounds, 0, bounds, 0, other.size + 1);
    size = other.size;
  }

  public void begin(long line) {
    this.line = line;
    size = 0;
  }

  public void add(char[] from, int offset, int length, Kind kind) {
    int start = bounds[size];
    if (length > MAX_CELL || start + length + size > MAX_ROW || size == MAX_COLUMNS) {
      throw tooLarge();
    }
    if (start + length > chars.length) {
      chars = Arrays.copyOf(chars, 2 * (start + length));
    }
    if (size == kinds.length) {
      kinds = Arrays.copyOf(kinds, 2 * size);
      bounds = Arrays.copyOf(bounds, 2 * size + 1);
    }
    System.arraycopy(from, offset, chars, start, length);
    kinds[size++] = kind;
    bounds[size] = start + length;
  }

  public void add(String text, Kind kind) {
    add(text.toCharArray(), 0, text.length(), kind);
  }

  public IllegalArgumentException tooLarge() {
    return errors.atLine(
        line,
        "the row is too large or has a quote that is never closed; the limits are "
            + (MAX_CELL + " characters a cell, " + MAX_ROW + " a row and ")
            + (MAX_COLUMNS + " columns"));
  }

  /** Returns the line on which the row starts. */
  public long line() {
    return line;
  }

  public int size() {
    return size;
  }

  /** Returns the buffer, in which a cell lies from {@link #start} to {@link #end}. */
  public char[] chars() {
    return chars;
  }

  public int start(int cell) {
    return bounds[Math.min(cell, size)];
  }

  public int end(int cell) {
    return start(cell + 1);
  }

  public Kind kind(int cell) {
    return cell < size ? kinds[cell] : Kind.BARE;
  }

  public boolean isAscii(int cell) {
    int seen = 0;
    for (int i = start(cell), end = end(cell); i < end; i++) {
      seen |= chars[i];
    }
    return seen < 0x80;
  }

  public boolean isBlank(int cell) {
    for (int i = start(cell), end = end(cell); i < end; i++) {
      if (chars[i] > ' ') {
        return chars[i] >= 0x80 && text(cell).isEmpty();
      }
    }
    return true;
  }

  /** Returns the first cell from {@code cell} on that is not blank, or -1. */
  public int nextFilled(int cell) {
    for (int i = cell; i < size; i++) {
      if (!isBlank(i)) {
        return i;
      }
    }
    return -1;
  }

  /** Returns a cell decoded and without the spaces around it; one beyond the row is empty. */
  public String text(int cell) {
    String raw = new String(chars, start(cell), end(cell) - start(cell));
    return trim(undecoded && !isAscii(cell) ? decode(raw) : raw);
  }

  /** Returns whether a cell was read as Windows-1252 only because it is not UTF-8. */
  public boolean isEncodingGuessed(int cell) {
    return undecoded
        && !isAscii(cell)
        && utf8(new String(chars, start(cell), end(cell) - start(cell))) == null;
  }

  public List<String> texts() {
    return IntStream.range(0, size).mapToObj(this::text).toList();
  }

  /** Returns a decoder that marks what it cannot decode. */
  public static CharsetDecoder decoder(Charset charset) {
    return charset
        .newDecoder()
        .onMalformedInput(CodingErrorAction.REPLACE)
        .onUnmappableCharacter(CodingErrorAction.REPLACE)
        .replaceWith(String.valueOf(UNDECODABLE));
  }

  /** Decodes one cell's bytes: as UTF-8 if they are that, else as Windows-1252. */
  private static String decode(String raw) {
    String text = utf8(raw);
    return text != null
        ? text
        : new String(raw.getBytes(ISO_8859_1), Charset.forName("windows-1252"))
            .replace('\uFFFD', UNDECODABLE);
  }

  private static @Nullable String utf8(String raw) {
    byte[] bytes = raw.getBytes(ISO_8859_1);
    String text = new String(bytes, UTF_8);
    return text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), bytes) ? text : null;
  }

  private static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isPadding(text.charAt(from))) {
      from++;
    }
    while (from < to && isPadding(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  private static boolean isPadding(char c) {
    return c <= ' ' || (c >= 0x80 && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B'));
  }
}
