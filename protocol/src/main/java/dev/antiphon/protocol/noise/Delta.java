package dev.antiphon.protocol.noise;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigDecimal;

/**
 * The delta of approximate differential privacy, from 1e-15 to 0.01, held as an exact decimal. In
 * JSON it is a bare number.
 *
 * @param value at most 30 significant digits; zeros at the end are dropped
 */
public record Delta(@JsonValue BigDecimal value) {
  private static final BigDecimal LEAST = new BigDecimal("1e-15");
  private static final BigDecimal GREATEST = new BigDecimal("0.01");
  private static final int MAX_DIGITS = 30;
  private static final int MAX_TEXT = 200;
  private static final String RANGE = "delta must be a number from 1e-15 to 0.01";

  /** Checks the range and the number of digits. */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public Delta {
    if (value.compareTo(LEAST) < 0 || value.compareTo(GREATEST) > 0) {
      throw new IllegalArgumentException(RANGE + ", not " + value);
    }
    value = value.stripTrailingZeros();
    if (value.precision() > MAX_DIGITS) {
      throw new IllegalArgumentException(
          RANGE + ", with at most " + MAX_DIGITS + " significant digits");
    }
  }

  /** Reads a decimal such as {@code 1e-6} or {@code 0.001}. */
  public static Delta of(String text) {
    if (text.length() > MAX_TEXT) {
      throw new IllegalArgumentException(RANGE + ", in at most " + MAX_TEXT + " characters");
    }
    try {
      return new Delta(new BigDecimal(text.strip()));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(RANGE + ", not '" + text + "'", e);
    }
  }

  /** Takes the decimal that the number prints as, so {@code 1e-6} is exactly one millionth. */
  public static Delta of(double value) {
    return of(Double.toString(value));
  }

  /** Returns the nearest double. */
  public double doubleValue() {
    return value.doubleValue();
  }

  /** Returns every digit and a power of ten, such as {@code 1e-6} or {@code 2.5e-3}. */
  @Override
  public String toString() {
    int places = value.scale() - value.precision() + 1;
    return value.movePointRight(places).toPlainString() + "e-" + places;
  }
}
