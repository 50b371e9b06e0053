package dev.antiphon.protocol.noise;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigDecimal;

/**
 * A privacy parameter from 0.0001 to 30, held as an exact decimal so that budgets add up and every
 * party builds the same plan. In JSON it is a bare number.
 *
 * @param value at most 30 significant digits; zeros at the end of the fraction are dropped
 */
public record Epsilon(@JsonValue BigDecimal value) {
  private static final BigDecimal LEAST = new BigDecimal("0.0001");
  private static final BigDecimal GREATEST = BigDecimal.valueOf(30);
  private static final int MAX_DIGITS = 30;
  private static final int MAX_TEXT = 200;
  private static final String RANGE = "epsilon must be a number from 0.0001 to 30";

  /** Checks the range and the number of digits. */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public Epsilon {
    if (value.compareTo(LEAST) < 0 || value.compareTo(GREATEST) > 0) {
      throw new IllegalArgumentException(RANGE + ", not " + value);
    }
    value = value.stripTrailingZeros();
    if (value.precision() > MAX_DIGITS) {
      throw new IllegalArgumentException(
          "epsilon may have at most " + MAX_DIGITS + " significant digits");
    }
    value = value.setScale(Math.max(0, value.scale()));
  }

  /** Reads a decimal such as {@code 0.5} or {@code 1e-2}. */
  public static Epsilon of(String text) {
    if (text.length() > MAX_TEXT) {
      throw new IllegalArgumentException(RANGE + ", in at most " + MAX_TEXT + " characters");
    }
    try {
      return new Epsilon(new BigDecimal(text.strip()));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(RANGE + ", not '" + text + "'", e);
    }
  }

  /** Takes the decimal that the number prints as, so {@code 0.1} is exactly one tenth. */
  public static Epsilon of(double value) {
    return of(Double.toString(value));
  }

  /** Returns the nearest double. */
  public double doubleValue() {
    return value.doubleValue();
  }

  @Override
  public String toString() {
    return value.toPlainString();
  }
}
