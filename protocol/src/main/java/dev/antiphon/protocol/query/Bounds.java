package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.query.internal.Checks;
import java.math.BigDecimal;

/**
 * The public range to which each cell is clamped. Choose it without looking at the data.
 *
 * @param min the least value
 * @param max the greatest value; both lie within 1e50 of zero and have at most 50 decimal places
 */
public record Bounds(
    @JsonProperty(required = true) BigDecimal min, @JsonProperty(required = true) BigDecimal max) {
  /** Refuses an empty range and absurd numbers. */
  public Bounds {
    min = Checks.number("min", min);
    max = Checks.number("max", max);
    if (max.compareTo(min) <= 0) {
      throw new IllegalArgumentException(
          "max (" + max.toPlainString() + ") must be above min (" + min.toPlainString() + ")");
    }
  }

  /** Returns the range between two numbers, each read as its shortest decimal form. */
  public static Bounds of(double min, double max) {
    return new Bounds(Checks.number("min", min), Checks.number("max", max));
  }

  /** Returns {@code max - min}. */
  public BigDecimal width() {
    return max.subtract(min);
  }

  /** Returns the value halfway between the bounds. */
  public BigDecimal midpoint() {
    return min.add(max).multiply(new BigDecimal("0.5"));
  }

  @Override
  public String toString() {
    return "[" + min.toPlainString() + ", " + max.toPlainString() + "]";
  }
}
