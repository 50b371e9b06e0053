package dev.antiphon.protocol.query.internal;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates like {@code 2024-12-31}, and timestamps like {@code 2024-12-31 23:59:59.5}. */
public final class IsoDates {
  private static final int LENGTH = "2024-12-31".length();

  /** The microseconds of a second, in which timestamps are counted. */
  public static final long SECOND = 1_000_000;

  public static final long DAY = 86_400 * SECOND;

  private static final Pattern TIME =
      Pattern.compile(
          "[t ]([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9])(?:[.,]([0-9]{1,9}))?)?"
              + " ?(?:z|utc|([-+])([01][0-9])(?::?([0-5][0-9]))?)?",
          Pattern.CASE_INSENSITIVE);

  private IsoDates() {}

  /**
   * Returns the date, or null if the text is none. A time of day may follow it, and is left out.
   */
  public static @Nullable LocalDate parse(String text) {
    if (text.length() < LENGTH
        || text.charAt(4) != '-'
        || text.charAt(7) != '-'
        || (text.length() > LENGTH && "Tt ".indexOf(text.charAt(LENGTH)) < 0)) {
      return null;
    }
    int year = digits(text, 0, 4);
    int month = digits(text, 5, 7);
    int day = digits(text, 8, 10);
    return year < 0
            || month < 1
            || month > 12
            || day < 1
            || day > Month.of(month).length(Year.isLeap(year))
        ? null
        : LocalDate.of(year, month, day);
  }

  /** Returns a timestamp's microseconds from 1970, or null if the text is none. */
  public static @Nullable Long microseconds(String text) {
    LocalDate day = parse(text);
    if (day == null || text.length() == LENGTH) {
      return day == null ? null : day.toEpochDay() * DAY;
    }
    Matcher time = TIME.matcher(text).region(LENGTH, text.length());
    if (!time.matches()) {
      return null;
    }
    long offset = (60 * field(time, 6) + field(time, 7)) * ("-".equals(time.group(5)) ? -1 : 1);
    long minutes = 60 * field(time, 1) + field(time, 2) - offset;
    String fraction = Objects.requireNonNullElse(time.group(4), "") + "000000";
    return day.toEpochDay() * DAY
        + (60 * minutes + field(time, 3)) * SECOND
        + digits(fraction, 0, 6);
  }

  private static long field(Matcher time, int group) {
    return time.group(group) == null ? 0 : Long.parseLong(time.group(group));
  }

  private static int digits(String text, int from, int to) {
    int value = 0;
    for (int i = from; i < to && value >= 0; i++) {
      int digit = text.charAt(i) - '0';
      value = digit < 0 || digit > 9 ? -1 : 10 * value + digit;
    }
    return value;
  }
}
