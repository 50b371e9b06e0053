package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Bounds;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the values of flags, so that every complaint names its flag. */
public final class Flags {
  private static final int LONGEST_NUMBER = 200;

  private Flags() {}

  /** Puts the flag in front of whatever the reading refuses. */
  public static <T> T blame(String flag, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(flag + ": " + e.getMessage(), e);
    }
  }

  static BigDecimal number(String flag, String text) {
    if (text.length() > LONGEST_NUMBER) {
      throw new IllegalArgumentException(flag + ": the number is too long");
    }
    try {
      return new BigDecimal(text.strip());
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          flag + ": expected a finite number such as 1500, -0.5 or 1e6, not '" + text + "'", e);
    }
  }

  /** Returns the value of {@code --sensitivity}, which is 1 unless given. */
  static BigDecimal sensitivity(@Nullable String text) {
    BigDecimal value = text == null ? BigDecimal.ONE : number("--sensitivity", text);
    try {
      return new Bounds(BigDecimal.ZERO, value).max();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--sensitivity must be above 0 and below 1e50, with at most 50 decimal places", e);
    }
  }

  static Bounds bounds(String min, String max) {
    BigDecimal least = number("--min", min);
    BigDecimal greatest = number("--max", max);
    return blame("--min and --max", () -> new Bounds(least, greatest));
  }

  /** Reads a constant by its name, with dashes for underscores. */
  public static <E extends Enum<E>> E choice(String flag, @Nullable String text, E fallback) {
    if (text == null) {
      return fallback;
    }
    StringJoiner names = new StringJoiner(", ");
    for (E choice : fallback.getDeclaringClass().getEnumConstants()) {
      String name = choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
      if (name.equalsIgnoreCase(text)) {
        return choice;
      }
      names.add(name);
    }
    throw new IllegalArgumentException(
        flag + ": expected one of " + names + ", not '" + text + "'");
  }
}
