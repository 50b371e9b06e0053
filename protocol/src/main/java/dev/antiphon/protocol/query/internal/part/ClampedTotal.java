package dev.antiphon.protocol.query.internal.part;

import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.Range;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.stream.Stream;

/** The exact total of some clamped values, rounded once to the grid. */
public final class ClampedTotal {
  /** Longer cells are rounded to this many places, which is under 1e-22 of the smallest step. */
  private static final int PLACES = Checks.DIGITS + 30;

  private static final BigDecimal TWO = BigDecimal.valueOf(2);

  /** A total for each number of decimal places, so that adding a cell seldom has to rescale it. */
  private BigDecimal[] totals = {};

  /** Returns a cell within bounds, in time bounded by its digits, whatever its exponent. */
  public static BigDecimal clamp(BigDecimal cell, Range bounds) {
    BigDecimal value = bounds.clamp(cell);
    if (value.signum() == 0) {
      return BigDecimal.ZERO;
    } else if (value.scale() <= PLACES) {
      return value;
    }
    return bounds.clamp(
        value.scale() - value.precision() > PLACES
            ? BigDecimal.ZERO
            : value.setScale(PLACES, RoundingMode.HALF_EVEN));
  }

  /** Adds what {@link #clamp} returned. */
  void add(BigDecimal value) {
    int places = Math.max(0, value.scale());
    if (places >= totals.length) {
      int known = totals.length;
      totals = Arrays.copyOf(totals, places + 1);
      Arrays.fill(totals, known, totals.length, BigDecimal.ZERO);
    }
    totals[places] = totals[places].add(value);
  }

  /**
   * Takes {@code origin} off each of the rows, and rounds by {@code floor(v + 1/2)}. That commutes
   * with whole grid points on both sides of zero, so a total that moves by at most one period moves
   * by no more once it is rounded.
   */
  long encode(BigDecimal origin, long rows, BigDecimal period) {
    BigDecimal total =
        Arrays.stream(totals).reduce(origin.multiply(BigDecimal.valueOf(-rows)), BigDecimal::add);
    return total
        .multiply(BigDecimal.valueOf(2 * Part.GRID))
        .add(period)
        .divide(period.multiply(TWO), 0, RoundingMode.FLOOR)
        .longValue();
  }

  static ClampedTotal[] array(int length) {
    return Stream.generate(ClampedTotal::new).limit(length).toArray(ClampedTotal[]::new);
  }
}
