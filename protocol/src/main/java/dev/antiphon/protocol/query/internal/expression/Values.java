package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.IsoDates;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The public values of expressions: constants, keys, and what is read from noisy totals. A number
 * is a BigDecimal, and so is a date, as its days from 1970, and a timestamp, as its microseconds.
 * The others are a {@link TextValue}, a Boolean, and null for NULL.
 */
public final class Values {
  /** The precision of arithmetic on them. */
  public static final MathContext DIGITS = MathContext.DECIMAL64;

  private static final int MAX_EXPONENT = 100;
  private static final BigDecimal FIRST_DAY =
      BigDecimal.valueOf(LocalDate.of(0, 1, 1).toEpochDay());
  private static final BigDecimal AFTER_LAST_DAY =
      BigDecimal.valueOf(LocalDate.of(10_000, 1, 1).toEpochDay());

  static final List<String> TRUTHS = List.of("true", "t", "yes", "y", "1");
  static final List<String> FALSEHOODS = List.of("false", "f", "no", "n", "0");

  private Values() {}

  /** Reads a cell as a column's type. What does not fit is NULL, since no cell may stop a query. */
  public static @Nullable Object cell(Row row, int column, Column.Type type, boolean exactCase) {
    if (type == Column.Type.NUMBER) {
      return row.number(column);
    }
    TextForms forms = row.forms(column);
    if (forms == null) {
      return null;
    }
    return type == Column.Type.TEXT
        ? TextValue.of(forms, forms.cased(), exactCase)
        : parse(forms.folded(), type);
  }

  /** Reads text as a type, or returns null if it is not one. */
  public static @Nullable Object parse(String text, Column.Type type) {
    return parse(text, type, false);
  }

  /** Reads text likewise, and may keep its letter case. */
  public static @Nullable Object parse(String text, Column.Type type, boolean exactCase) {
    return switch (type) {
      case TEXT -> TextValue.of(TextForms.of(text), text, exactCase);
      case DATE -> date(text);
      case TIMESTAMP -> timestamp(text);
      case BOOLEAN -> truth(text);
      case NUMBER -> number(text);
    };
  }

  /** Reads an ISO date as its days from 1970, or returns null if the text is none. */
  public static @Nullable BigDecimal date(String text) {
    LocalDate day = IsoDates.parse(text);
    return day == null ? null : BigDecimal.valueOf(day.toEpochDay());
  }

  /** Reads an ISO timestamp as its microseconds from 1970, or returns null if the text is none. */
  public static @Nullable BigDecimal timestamp(String text) {
    Long microseconds = IsoDates.microseconds(text);
    return microseconds == null ? null : BigDecimal.valueOf(microseconds);
  }

  /** Writes a date or a timestamp in ISO form, or returns null outside the years 0 to 9999. */
  public static @Nullable String written(BigDecimal time, Column.Type type) {
    if (type == Column.Type.DATE) {
      return Objects.toString(day(time), null);
    }
    BigDecimal length = BigDecimal.valueOf(IsoDates.DAY);
    BigDecimal days = time.divide(length, 0, RoundingMode.FLOOR);
    LocalTime clock =
        LocalTime.ofNanoOfDay(1000 * time.subtract(days.multiply(length)).longValue());
    return day(days) == null
        ? null
        : day(days) + " " + DateTimeFormatter.ISO_LOCAL_TIME.format(clock);
  }

  /** Returns the day of a date's value, if it has a year of four digits. */
  public static @Nullable LocalDate day(BigDecimal days) {
    return days.compareTo(FIRST_DAY) < 0 || days.compareTo(AFTER_LAST_DAY) >= 0
        ? null
        : LocalDate.ofEpochDay(days.setScale(0, RoundingMode.FLOOR).longValue());
  }

  /** Returns a number on which arithmetic is quick: 0 below 1e-100, and NULL from 1e100. */
  static @Nullable BigDecimal tame(BigDecimal number) {
    long exponent = (long) number.precision() - number.scale();
    if (number.signum() == 0 || exponent < -MAX_EXPONENT) {
      return BigDecimal.ZERO;
    }
    return exponent > MAX_EXPONENT ? null : number;
  }

  /** Compares two values of one type. */
  public static int compare(Object a, Object b) {
    if (a instanceof BigDecimal number) {
      return number.compareTo((BigDecimal) b);
    }
    return a instanceof TextValue text
        ? text.compared().compareTo(((TextValue) b).compared())
        : Boolean.compare((Boolean) a, (Boolean) b);
  }

  /** Returns whether two values are texts that spell the same number. */
  static boolean sameNumber(Object a, Object b) {
    BigDecimal left = a instanceof TextValue text ? text.number() : null;
    BigDecimal right = b instanceof TextValue text ? text.number() : null;
    return left != null && right != null && left.compareTo(right) == 0;
  }

  private static @Nullable Boolean truth(String text) {
    String word = text.toLowerCase(Locale.ROOT);
    return (TRUTHS.contains(word) || FALSEHOODS.contains(word)) ? TRUTHS.contains(word) : null;
  }

  private static @Nullable BigDecimal number(String text) {
    try {
      return Checks.number("a number", text);
    } catch (IllegalArgumentException notOne) {
      return null;
    }
  }
}
