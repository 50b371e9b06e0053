package dev.antiphon.protocol.query.internal;

import dev.antiphon.protocol.query.Column;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;

/** The limits on what a statistic declares. */
public final class Checks {
  /** A declared number has at most this many digits on each side of the point. */
  public static final int DIGITS = 50;

  private Checks() {}

  /** Returns the one form of a declared number, so that equal queries have equal bytes. */
  public static BigDecimal number(String what, BigDecimal value) {
    if (value.signum() == 0) {
      return BigDecimal.ZERO;
    }
    long wholeDigits = (long) value.precision() - value.scale();
    if (wholeDigits > DIGITS) {
      throw new IllegalArgumentException(what + " must lie between -1e50 and 1e50");
    }
    // Stripping zeros takes quadratic time, so an absurd length is refused first.
    if (value.precision() > 4 * DIGITS || value.stripTrailingZeros().scale() > DIGITS) {
      throw new IllegalArgumentException(what + " may have at most 50 decimal places");
    }
    BigDecimal stripped = value.stripTrailingZeros();
    return stripped.scale() < 0 ? stripped.setScale(0) : stripped;
  }

  public static BigDecimal number(String what, String text) {
    try {
      if (text.length() <= 4 * DIGITS) {
        return number(what, new BigDecimal(text));
      }
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("expected " + what + ", not '" + text + "'", e);
    }
    throw new IllegalArgumentException(what + " is too long");
  }

  public static BigDecimal number(String what, double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(what + " must be a finite number, not " + value);
    }
    return number(what, BigDecimal.valueOf(value));
  }

  public static void columnName(String name) {
    if (Column.fold(name).isEmpty()) {
      throw new IllegalArgumentException("a column needs a name");
    }
  }

  public static void size(String what, long size, long least, long most) {
    if (size < least || size > most) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT, "there must be from %,d to %,d %s, not %,d", least, most, what, size));
    }
  }

  /** Refuses blank names, and names that differ only in case or spacing. */
  public static void distinct(String what, List<String> names) {
    distinct(what, names, Column::fold);
  }

  /** Refuses blank names, and names that have the same form. */
  public static void distinct(String what, List<String> names, UnaryOperator<String> form) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      String folded = form.apply(name);
      if (folded.isEmpty()) {
        throw new IllegalArgumentException("a " + what + " needs a name");
      }
      if (!seen.add(folded)) {
        throw new IllegalArgumentException("the " + what + " \"" + name + "\" is given twice");
      }
    }
  }

  /** Returns what a value of a type is called in a sentence. */
  public static String noun(Column.Type type) {
    return switch (type) {
      case NUMBER -> "a number";
      case TEXT -> "text";
      case DATE -> "a date";
      case TIMESTAMP -> "a timestamp";
      case BOOLEAN -> "a truth value";
    };
  }

  public static BigDecimal positive(String what, BigDecimal value) {
    if (value.signum() <= 0) {
      throw new IllegalArgumentException(what + " must be above 0");
    }
    return number(what, value);
  }
}
