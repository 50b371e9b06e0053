package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.NumberReader;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.ZipException;

/** Turns a workbook's stored numbers into what a CSV file saved from it would hold. */
final class NumberFormats {
  private static final MathContext SHOWN_DIGITS = new MathContext(15);
  private static final int PLAIN_SCALE = 20;
  private static final long MILLIS_A_DAY = 86_400_000;
  private static final int LAST_DAY = 2_958_465;
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hmsHMS]+\\])[^\\]]*\\]|(?i:general|standard)");
  private static final Pattern DATE_FIELD = Pattern.compile("(?i)[dmyhs]");
  private static final Pattern DAY_FIELD = Pattern.compile("(?i)[dy]|mmm|^[^hs]*$");
  private static final Pattern ELAPSED = Pattern.compile("(?i)\\[[hms]+\\]");
  private static final Pattern WHOLE = Pattern.compile("-?[1-9][0-9]*");

  private final BitSet dates = new BitSet();
  private final BitSet times = new BitSet();
  private final BitSet durations = new BitSet();
  private final BitSet percents = new BitSet();
  private boolean from1904;

  void countFrom1904() {
    from1904 = true;
  }

  /** Reads the styles, which alone tell a date from a number. */
  void read(WorkbookXml xml) throws ZipException {
    Map<Integer, String> codes = new HashMap<>();
    while (xml.nextIn("")) {
      if (xml.is("numFmt")) {
        codes.put(
            xml.whole("numFmtId", 0), LITERALS.matcher(xml.attribute("formatCode")).replaceAll(""));
      } else if (xml.is("cellXfs")) {
        for (int style = 0; xml.find("xf", "cellXfs"); style++) {
          int id = xml.whole("numFmtId", 0);
          String code = codes.get(id);
          dates.set(style, code == null ? isBuiltInDate(id) : DATE_FIELD.matcher(code).find());
          times.set(
              style,
              code == null
                  ? List.of(18, 19, 20, 21, 32, 33, 45, 47).contains(id)
                  : !DAY_FIELD.matcher(code).find());
          durations.set(style, code == null ? id == 46 : ELAPSED.matcher(code).find());
          percents.set(
              style, code == null ? List.of(9, 10, 67, 68).contains(id) : code.contains("%"));
        }
      }
    }
  }

  /** The later runs are the dates of Chinese, Japanese, Korean and Thai. */
  private static boolean isBuiltInDate(int id) {
    return (id >= 14 && id <= 22)
        || (id >= 45 && id <= 47)
        || (id >= 27 && id <= 36)
        || (id >= 50 && id <= 58)
        || (id >= 71 && id <= 81);
  }

  /**
   * Adds a stored number. What is no number stays text, for its column to refuse if it is wanted.
   */
  void add(String stored, int style, Cells cells) {
    BigDecimal number;
    try {
      number = stored.length() > NumberReader.MAX_LENGTH ? null : shown(stored);
    } catch (NumberFormatException | ArithmeticException notOne) {
      number = null;
    }
    if (number == null) {
      cells.add(stored, Cells.Kind.BARE);
    } else if (dates.get(style)) {
      double days = number.doubleValue();
      boolean clock =
          days >= 0 && (durations.get(style) ? days <= LAST_DAY : times.get(style) && days < 1);
      cells.add(clock ? hours(days) : date(days), Cells.Kind.BARE);
    } else {
      cells.add(
          Math.abs((long) number.scale()) <= PLAIN_SCALE
              ? number.toPlainString()
              : number.toString(),
          percents.get(style) ? Cells.Kind.PERCENT : Cells.Kind.NUMBER);
    }
  }

  /** A spreadsheet shows 15 digits. A longer whole number is kept, since it may be an id. */
  private static BigDecimal shown(String stored) {
    BigDecimal number = new BigDecimal(stored);
    return number.precision() > SHOWN_DIGITS.getPrecision() && WHOLE.matcher(stored).matches()
        ? number
        : number.round(SHOWN_DIGITS).stripTrailingZeros();
  }

  /** Writes a time of day, or a duration, whose hours go on beyond 24. */
  private static String hours(double days) {
    Duration time = Duration.ofMillis(Math.round(days * MILLIS_A_DAY));
    String minutesOn = LocalTime.MIDNIGHT.plus(time).toString().substring(2);
    return (time.toHours() < 10 ? "0" : "") + time.toHours() + minutesOn;
  }

  private String date(double days) {
    if (days < 0 || days > LAST_DAY + 1) {
      return "#####";
    }
    // The calendar from 1900 counts a 29 February that never was.
    LocalDate origin =
        from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 61 ? 31 : 30);
    LocalDateTime time =
        origin.atStartOfDay().plus(Duration.ofMillis(Math.round(days * MILLIS_A_DAY)));
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : time.toString();
  }
}
