package dev.antiphon.node.input.internal.cells;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.CharBuffer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one cell as an exact number, from that cell and a {@link Format} alone. It holds the last
 * number read, so that the usual cell costs no allocation.
 */
public final class NumberReader {
  /** Enough for any double written out in full, and short enough to convert at once. */
  public static final int MAX_LENGTH = 1100;

  private static final int MAX_EXPONENT = 999_999_999;

  /** What R, pandas, spreadsheets, databases, SPSS, Eurostat, SAS and Stata write for a gap. */
  private static final Pattern GAP =
      Pattern.compile("(?i)|na|n/a|#n/a|nan|null|#null!|:|\\.[a-z_]?");

  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  /** What is known of the decimal mark before a cell is read. */
  public enum Format {
    UNKNOWN,
    /** Nothing is declared, but the layout of the file makes {@code 1.234} a fraction. */
    IMPLIED_POINT,
    POINT,
    COMMA
  }

  /** What a cell holds. */
  public enum Reading {
    NUMBER,
    /** A number that can be read only with a decimal comma or thousands points. */
    COMMA_NUMBER,
    /** A number like {@code 1.234}, read under {@link Format#IMPLIED_POINT}. */
    IMPLIED_NUMBER,
    GAP,
    AMBIGUOUS,
    AGAINST_FORMAT,
    TOO_LONG,
    TEXT
  }

  private long unscaled;
  private int scale;
  private @Nullable BigDecimal large;

  public static boolean looksLikeNumber(String text) {
    Reading reading = new NumberReader().read(text, Format.UNKNOWN);
    return reading != Reading.GAP && reading != Reading.TEXT && reading != Reading.TOO_LONG;
  }

  /** Returns whether a cell that was read so has a certain {@link #value}. */
  public static boolean hasValue(Reading reading) {
    return reading == Reading.NUMBER
        || reading == Reading.COMMA_NUMBER
        || reading == Reading.IMPLIED_NUMBER;
  }

  public BigDecimal value() {
    return large == null ? BigDecimal.valueOf(unscaled, scale) : large;
  }

  /** Returns the double nearest to {@link #value}. */
  public double approximate() {
    // One operation on two exact doubles is rounded correctly.
    if (large == null && Math.abs(unscaled) <= 1L << 53 && Math.abs(scale) < POWERS_OF_TEN.length) {
      return scale < 0
          ? (double) unscaled * POWERS_OF_TEN[-scale]
          : (double) unscaled / POWERS_OF_TEN[scale];
    }
    return value().doubleValue();
  }

  public Reading read(Cells cells, int cell, Format format) {
    if (cells.kind(cell) == Cells.Kind.NUMBER || cells.kind(cell) == Cells.Kind.PERCENT) {
      return read(cells.chars(), cells.start(cell), cells.end(cell), Format.POINT);
    }
    return cells.isAscii(cell)
        ? read(cells.chars(), cells.start(cell), cells.end(cell), format)
        : read(cells.text(cell), format);
  }

  public Reading read(String text, Format format) {
    char[] ascii = text.toCharArray();
    for (int i = 0; i < ascii.length; i++) {
      ascii[i] = plain(ascii[i]);
    }
    return read(ascii, 0, ascii.length, format);
  }

  private Reading read(char[] text, int start, int end, Format format) {
    int from = start;
    int to = end;
    while (from < to && text[from] <= ' ') {
      from++;
    }
    while (from < to && text[to - 1] <= ' ') {
      to--;
    }
    if (to - from > MAX_LENGTH) {
      return Reading.TOO_LONG;
    }
    boolean negative = from < to && text[from] == '-';
    int digits = from < to && (negative || text[from] == '+') ? from + 1 : from;
    Reading reading = unsigned(text, digits, to, format);
    if (negative) {
      unscaled = -unscaled;
      large = large == null ? null : large.negate();
    }
    return reading == Reading.TEXT
            && (from == to
                || (to - from <= "#null!".length()
                    && GAP.matcher(CharBuffer.wrap(text, from, to - from)).matches()))
        ? Reading.GAP
        : reading;
  }

  private Reading unsigned(char[] text, int from, int to, Format format) {
    int first = -1;
    int last = -1;
    int digits = 0;
    long sum = 0;
    boolean overflow = false;
    int end = from;
    for (; end < to && (text[end] | 0x20) != 'e'; end++) {
      if (isDigit(text[end])) {
        overflow |= sum >= Long.MAX_VALUE / 10;
        sum = 10 * sum + (text[end] - '0');
        digits++;
      } else {
        first = first < 0 ? end : first;
        last = end;
      }
    }
    long exponent = end < to ? exponent(text, end + 1, to) : 0;
    if (digits == 0 || exponent == Long.MIN_VALUE || text[from] == ',') {
      return Reading.TEXT;
    }
    Reading reading = Reading.NUMBER;
    int point = end;
    if (last >= 0) {
      char mark = text[last];
      boolean decimal = (mark == '.' || mark == ',') && (first == last || text[first] != mark);
      if (decimal && first == last && end == to && isGrouped(text, from, first, end)) {
        decimal = (format == Format.COMMA) == (mark == ',');
        reading = settle(mark, format);
      } else if (decimal
          ? first < last && !isGrouped(text, from, first, last)
          : !isGrouped(text, from, first, end)) {
        return Reading.TEXT;
      } else {
        char group = decimal && first == last ? ' ' : text[first];
        reading =
            check(
                (decimal && mark == '.') || group == ',',
                (decimal && mark == ',') || group == '.',
                format);
      }
      point = decimal ? last + 1 : end;
    }
    unscaled = sum;
    scale = (int) (end - point - exponent);
    large = overflow ? new BigDecimal(digitsOf(text, from, end), scale) : null;
    return reading;
  }

  /** Judges {@code 1.234} and {@code 1,234}, which have a reading under either decimal mark. */
  private static Reading settle(char mark, Format format) {
    return switch (format) {
      case POINT, COMMA -> Reading.NUMBER;
      case IMPLIED_POINT -> mark == '.' ? Reading.IMPLIED_NUMBER : Reading.AMBIGUOUS;
      case UNKNOWN -> Reading.AMBIGUOUS;
    };
  }

  private static Reading check(boolean needsPoint, boolean needsComma, Format format) {
    if ((needsPoint && format == Format.COMMA) || (needsComma && format == Format.POINT)) {
      return Reading.AGAINST_FORMAT;
    }
    return needsComma ? Reading.COMMA_NUMBER : Reading.NUMBER;
  }

  /**
   * Whether digits are in thousands, or in lakhs and crores, from the separator at {@code first}.
   */
  private static boolean isGrouped(char[] text, int from, int first, int to) {
    char separator = text[first];
    if (first == from || first - from > 3 || text[from] == '0' || ".,' ".indexOf(separator) < 0) {
      return false;
    }
    int run = 0;
    for (int i = first + 1; i < to; i++) {
      if (isDigit(text[i])) {
        run++;
      } else if (text[i] == separator && (run == 3 || (run == 2 && separator == ','))) {
        run = 0;
      } else {
        return false;
      }
    }
    return run == 3;
  }

  /**
   * Returns an exponent, cut to where it makes no difference, or Long.MIN_VALUE if it is not one.
   */
  private static long exponent(char[] text, int start, int to) {
    boolean negative = start < to && text[start] == '-';
    int from = start < to && (negative || text[start] == '+') ? start + 1 : start;
    long size = 0;
    for (int i = from; i < to; i++) {
      if (!isDigit(text[i])) {
        return Long.MIN_VALUE;
      }
      size = Math.min(MAX_EXPONENT, 10 * size + (text[i] - '0'));
    }
    return from == to ? Long.MIN_VALUE : negative ? -size : size;
  }

  private static BigInteger digitsOf(char[] text, int from, int to) {
    StringBuilder digits = new StringBuilder();
    for (int i = from; i < to; i++) {
      if (isDigit(text[i])) {
        digits.append(text[i]);
      }
    }
    return new BigInteger(digits.toString());
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  /** Maps typographic and full-width forms to ASCII. NFKC would also turn a square into a digit. */
  private static char plain(char c) {
    if (Character.isDigit(c)) {
      return (char) ('0' + Character.digit(c, 10));
    }
    return switch (c) {
      case '−', '–', '－' -> '-';
      case '’' -> '\'';
      case '．' -> '.';
      case '，' -> ',';
      default -> Character.isSpaceChar(c) ? ' ' : c;
    };
  }
}
