package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mean;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.function.UnaryOperator;

/** A sum over the public row count, or over a noisy count if gaps are skipped. */
record MeanLayout(Mean mean) implements Layout {
  private static final BigDecimal HALF = new BigDecimal("0.5");
  private static final MathContext PRECISION = MathContext.DECIMAL128;

  @Override
  public String name() {
    return "mean";
  }

  @Override
  public String title() {
    return "mean of " + SumLayout.describe(mean.column(), mean.bounds(), mean.missing());
  }

  @Override
  public double sensitivity(long rows) {
    return mean.bounds().width().doubleValue() / rows;
  }

  @Override
  public double error95(Totals totals) {
    if (!mean.missing().skips()) {
      return Layout.super.error95(totals);
    }
    double margin = totals.margin(Math.sqrt(CONFIDENCE)).doubleValue();
    double fewest = Math.max(1, totals.rows() - margin);
    return Math.min(0.5, margin / fewest) * mean.bounds().width().doubleValue();
  }

  @Override
  public List<Estimate> decode(Totals totals) {
    BigDecimal rows = BigDecimal.valueOf(totals.rows());
    BigDecimal sum = totals.centred(0).subtract(rows.multiply(HALF));
    if (mean.missing().skips()) {
      return List.of(ratio(sum, rows, totals));
    }
    BigDecimal margin = totals.margin(CONFIDENCE);
    return List.of(
        estimate(
            sum.divide(rows, PRECISION),
            sum.subtract(margin).divide(rows, PRECISION),
            sum.add(margin).divide(rows, PRECISION)));
  }

  /**
   * The two noises are independent, so both lie within their margins with probability 95%, and then
   * the true ratio lies between the extremes over that box. It is also known that the count is at
   * most the number of rows, and that a mean lies within the bounds.
   */
  private Estimate ratio(BigDecimal sum, BigDecimal rows, Totals totals) {
    BigDecimal margin = totals.margin(Math.sqrt(CONFIDENCE));
    BigDecimal count = totals.centred(1);
    BigDecimal fewest = count.subtract(margin).max(BigDecimal.ONE).min(rows);
    BigDecimal most = count.add(margin).max(BigDecimal.ONE).min(rows);
    BigDecimal least = sum.subtract(margin);
    BigDecimal greatest = sum.add(margin);
    return estimate(
        within(sum, count.max(BigDecimal.ONE).min(rows)),
        within(least, least.signum() < 0 ? fewest : most),
        within(greatest, greatest.signum() > 0 ? fewest : most));
  }

  private static BigDecimal within(BigDecimal sum, BigDecimal count) {
    return sum.divide(count, PRECISION).max(HALF.negate()).min(HALF);
  }

  /** The arguments are distances from the midpoint, in widths of the bounds. */
  private Estimate estimate(BigDecimal value, BigDecimal low, BigDecimal high) {
    Bounds bounds = mean.bounds();
    UnaryOperator<BigDecimal> real = x -> bounds.midpoint().add(x.multiply(bounds.width()));
    return Totals.estimate(mean.column(), real.apply(value), real.apply(low), real.apply(high));
  }
}
