package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.internal.expression.Range;
import java.math.BigDecimal;
import java.math.MathContext;

/**
 * A number read from the noisy totals.
 *
 * @param interval holds the exact value with the confidence that was asked for
 * @param mayBeEmpty whether it rests on a noisy count that cannot be told from zero
 */
public record Estimated(BigDecimal value, Range interval, boolean mayBeEmpty) {
  /** Rounds outwards, so the interval still holds where the noise is finer than a double. */
  public Estimate labelled(String label) {
    double below = interval.min().doubleValue();
    double above = interval.max().doubleValue();
    return new Estimate(
        label,
        value.doubleValue(),
        new BigDecimal(below).compareTo(interval.min()) > 0 ? Math.nextDown(below) : below,
        new BigDecimal(above).compareTo(interval.max()) < 0 ? Math.nextUp(above) : above);
  }

  /** Returns it as a value that is known to lie in a range: anywhere, if there may be no rows. */
  public Estimated within(Range range) {
    return new Estimated(
        range.clamp(value), mayBeEmpty ? range : range.clamp(interval), mayBeEmpty);
  }

  /** Returns it divided by a public number of rows. */
  public Estimated over(long rows) {
    BigDecimal divisor = BigDecimal.valueOf(Math.max(1, rows));
    return new Estimated(
        value.divide(divisor, MathContext.DECIMAL128), interval.over(Range.at(divisor)), rows == 0);
  }
}
