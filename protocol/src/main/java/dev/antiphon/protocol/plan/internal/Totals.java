package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.query.Estimate;
import java.math.BigDecimal;
import java.util.function.DoubleToLongFunction;

/**
 * The noisy totals of a round.
 *
 * @param steps for each coordinate, the users' encodings plus the aggregate noise
 * @param rows the public row count
 * @param users how many reported
 * @param offset see {@link NoiseLaw#offset}
 * @param halfWidth see {@link NoiseLaw#halfWidth}
 */
record Totals(long[] steps, long rows, int users, double offset, DoubleToLongFunction halfWidth) {
  private static final BigDecimal STEP = BigDecimal.ONE.divide(BigDecimal.valueOf(Layout.STEPS));

  /** Returns a total with the noise centred, in sensitivities. */
  BigDecimal centred(int coordinate) {
    return BigDecimal.valueOf(steps[coordinate]).add(new BigDecimal(offset)).multiply(STEP);
  }

  /**
   * Returns, in sensitivities, the noise's half-width plus half a step for each user's rounding.
   */
  BigDecimal margin(double confidence) {
    double rounding = Math.min(users, rows) / 2.0;
    return BigDecimal.valueOf(halfWidth.applyAsLong(confidence))
        .add(new BigDecimal(rounding))
        .multiply(STEP);
  }

  /** Rounds outwards, so the interval still holds where the noise is finer than a double. */
  static Estimate estimate(String label, BigDecimal value, BigDecimal low, BigDecimal high) {
    double below = low.doubleValue();
    double above = high.doubleValue();
    return new Estimate(
        label,
        value.doubleValue(),
        new BigDecimal(below).compareTo(low) > 0 ? Math.nextDown(below) : below,
        new BigDecimal(above).compareTo(high) < 0 ? Math.nextUp(above) : above);
  }
}
