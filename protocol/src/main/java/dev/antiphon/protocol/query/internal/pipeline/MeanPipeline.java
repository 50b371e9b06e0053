package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.query.internal.Range;
import dev.antiphon.protocol.query.internal.part.Estimated;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;
import dev.antiphon.protocol.query.internal.part.SumPart;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.function.Function;

/** A sum over the public row count, or over a noisy count if gaps are skipped. */
record MeanPipeline(Mean mean, List<SumPart> parts) implements Pipeline {
  private static final BigDecimal HALF = new BigDecimal("0.5");

  /** The two noises are independent, so both lie within these margins with probability 95%. */
  private static final double EACH = Math.sqrt(NoisyTotals.CONFIDENCE);

  static Pipeline of(Mean mean) {
    if (!mean.missing().skips()) {
      return new MeanPipeline(
          mean,
          List.of(SumPipeline.part(new Sum(mean.column(), mean.bounds(), mean.missing()), 0)));
    }
    // A gap adds the midpoint, which is zero once the sum is centred, so the span stays narrow.
    Range bounds = Range.of(mean.bounds());
    return new MeanPipeline(
        mean,
        List.of(
            SumPart.ofTable(
                "sum of " + mean.column(), row -> row.number(0), bounds, bounds, bounds.midpoint()),
            SumPart.ofTable(
                "cells of " + mean.column() + ", each as the width of the bounds",
                row -> row.number(0) == null ? bounds.min() : bounds.max(),
                bounds,
                bounds,
                bounds.min())));
  }

  @Override
  public String name() {
    return "mean";
  }

  @Override
  public String title() {
    return "mean of " + SumPipeline.describe(mean.column(), mean.bounds(), mean.missing());
  }

  @Override
  public double sensitivity(long rows) {
    return mean.bounds().width().doubleValue() / rows;
  }

  @Override
  public double error95(NoisyTotals totals) {
    if (!mean.missing().skips()) {
      return Pipeline.super.error95(totals);
    }
    double margin = totals.margin(parts.get(0), EACH).doubleValue();
    return Math.min(0.5, margin / Math.max(1, totals.rows() - margin))
        * mean.bounds().width().doubleValue();
  }

  @Override
  public Answer read(NoisyTotals totals) {
    Estimated estimate =
        mean.missing().skips()
            ? ratio(totals)
            : parts.get(0).sum(totals, 0, NoisyTotals.CONFIDENCE).over(totals.rows());
    List<String> notes =
        estimate.mayBeEmpty()
            ? List.of(
                "The noisy count of cells cannot be told from zero, so the interval is the whole range.")
            : List.of();
    return new Answer(List.of(estimate.labelled(mean.column())), List.of(), notes);
  }

  /**
   * The true ratio lies between the extremes over the box of both margins. It is also known that
   * the count is at most the number of rows, and that a mean lies within the bounds.
   */
  private Estimated ratio(NoisyTotals totals) {
    Range bounds = Range.of(mean.bounds());
    BigDecimal rows = BigDecimal.valueOf(totals.rows());
    Range possible = new Range(BigDecimal.ONE, rows);
    BigDecimal margin = totals.margin(parts.get(0), EACH);
    BigDecimal sum = totals.centred(parts.get(0), 0).subtract(rows.multiply(HALF));
    BigDecimal count = totals.centred(parts.get(1), 0);
    Function<BigDecimal, BigDecimal> real = x -> bounds.midpoint().add(x.multiply(bounds.width()));
    return new Estimated(
            real.apply(sum.divide(possible.clamp(count), MathContext.DECIMAL128)),
            Range.around(sum, margin).over(possible.clamp(Range.around(count, margin))).map(real),
            count.compareTo(margin) <= 0)
        .within(bounds);
  }
}
