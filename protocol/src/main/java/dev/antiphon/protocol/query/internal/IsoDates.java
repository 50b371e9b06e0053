package dev.antiphon.protocol.query.internal;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import org.jspecify.annotations.Nullable;

/** Reads dates like {@code 2024-12-31}. */
public final class IsoDates {
  private static final int LENGTH = "2024-12-31".length();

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

  private static int digits(String text, int from, int to) {
    int value = 0;
    for (int i = from; i < to && value >= 0; i++) {
      int digit = text.charAt(i) - '0';
      value = digit < 0 || digit > 9 ? -1 : 10 * value + digit;
    }
    return value;
  }
}
