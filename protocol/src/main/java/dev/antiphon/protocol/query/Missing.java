package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.antiphon.protocol.query.internal.Checks;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a statistic does with an empty number cell. In JSON: "refuse", "skip" or a number. */
public final class Missing {
  private static final Missing REFUSE = new Missing("refuse", null);
  private static final Missing SKIP = new Missing("skip", null);

  private final String text;
  private final @Nullable BigDecimal filler;

  private Missing(String text, @Nullable BigDecimal filler) {
    this.text = text;
    this.filler = filler;
  }

  /** The default: data that may have gaps is refused before the round starts. */
  public static Missing refuse() {
    return REFUSE;
  }

  /** The row still counts as a row, but adds nothing. */
  public static Missing skip() {
    return SKIP;
  }

  /** A gap is read as this number, and then clamped like any other cell. */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Missing fill(BigDecimal value) {
    BigDecimal filler = Checks.number("the number for a missing cell", value);
    return new Missing(filler.toPlainString(), filler);
  }

  /** As {@link #fill(BigDecimal)}. */
  public static Missing fill(double value) {
    return fill(Checks.number("the number for a missing cell", value));
  }

  /** Reads {@code skip}, {@code refuse} or a number. */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Missing parse(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (word.equals(SKIP.text) || word.equals(REFUSE.text)) {
      return word.equals(SKIP.text) ? SKIP : REFUSE;
    }
    try {
      if (word.length() <= 4 * Checks.DIGITS) {
        return fill(new BigDecimal(word));
      }
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("expected skip or a number, not \"" + text + "\"", e);
    }
    throw new IllegalArgumentException("the number for a missing cell is too long");
  }

  /** Returns whether a gap adds nothing. */
  public boolean skips() {
    return equals(SKIP);
  }

  static Missing orDefault(@Nullable Missing missing) {
    return missing == null ? REFUSE : missing;
  }

  Column numberColumn(String name) {
    return new Column(name, Column.Type.NUMBER, !equals(REFUSE));
  }

  /** Returns the number that a gap is read as, if there is one. */
  public Optional<BigDecimal> filler() {
    return Optional.ofNullable(filler);
  }

  @JsonValue
  private Object json() {
    return filler == null ? text : filler;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Missing missing && text.equals(missing.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  /** Returns the form that {@link #parse} reads. */
  @Override
  public String toString() {
    return text;
  }
}
