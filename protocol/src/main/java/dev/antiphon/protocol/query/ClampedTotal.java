package dev.antiphon.protocol.query;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The exact total of one column's clamped cells, rounded once to the grid.
 *
 * <p>Every row adds a number within the span, so a replaced row moves the total by at most the
 * span's width, which is a whole number of steps; and {@code floor(v + 1/2)} commutes with whole
 * steps, so the rounded total moves by no more.
 */
final class ClampedTotal {
  /** Longer cells are rounded to this many places, which is under 1e-22 of the smallest step. */
  private static final int PLACES = Checks.DIGITS + 30;

  private final Bounds bounds;
  private final Bounds span;
  private final BigDecimal gap;

  /** A total for each number of decimal places, so that adding a cell seldom has to rescale it. */
  private BigDecimal[] totals = {};

  /** Cells are clamped to {@code bounds}, a gap adds {@code gap}, and {@code span} holds both. */
  ClampedTotal(Bounds bounds, Bounds span, BigDecimal gap) {
    this.bounds = bounds;
    this.span = span;
    this.gap = gap;
  }

  void add(@Nullable BigDecimal cell) {
    BigDecimal value = cell == null ? gap : clamp(cell);
    int places = Math.max(0, value.scale());
    if (places >= totals.length) {
      int known = totals.length;
      totals = Arrays.copyOf(totals, places + 1);
      Arrays.fill(totals, known, totals.length, BigDecimal.ZERO);
    }
    totals[places] = totals[places].add(value);
  }

  long encode(long rows) {
    BigDecimal total = Arrays.stream(totals).reduce(BigDecimal.ZERO, BigDecimal::add);
    BigDecimal aboveMin = total.subtract(span.min().multiply(BigDecimal.valueOf(rows)));
    return aboveMin
        .multiply(BigDecimal.valueOf(AbstractTally.STEPS))
        .divide(span.width(), 0, RoundingMode.HALF_UP)
        .longValue();
  }

  /** Takes time bounded by the cell's digits, whatever its exponent. */
  private BigDecimal clamp(BigDecimal cell) {
    if (cell.compareTo(bounds.min()) <= 0) {
      return bounds.min();
    }
    if (cell.compareTo(bounds.max()) >= 0) {
      return bounds.max();
    }
    // The bounds have fewer places than PLACES, so rounding cannot carry a cell past them.
    if (cell.signum() == 0 || (long) cell.scale() - cell.precision() > PLACES) {
      return BigDecimal.ZERO;
    }
    return cell.scale() > PLACES ? cell.setScale(PLACES, RoundingMode.HALF_EVEN) : cell;
  }
}
