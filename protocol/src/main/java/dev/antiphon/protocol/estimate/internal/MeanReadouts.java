package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.totals.internal.Part;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.function.Function;

/**
 * Reads a {@link Mean}: a sum over the public row count, or over a noisy count if gaps are skipped.
 */
public final class MeanReadouts {
  private static final BigDecimal HALF = new BigDecimal("0.5");

  /** The two noises are independent, so both lie within these margins with probability 95%. */
  private static final double EACH = Math.sqrt(NoisyTotals.CONFIDENCE);

  private MeanReadouts() {}

  public static Readout overRows(Mean mean, SumReader sum) {
    return Readout.of(
        "mean",
        title(mean),
        List.of(sum),
        totals -> answer(mean, sum.sum(totals, 0, NoisyTotals.CONFIDENCE).over(totals.rows())),
        rows -> mean.bounds().width().doubleValue() / rows);
  }

  /** In {@code sum} a gap is the midpoint, and in {@code cells} each cell is one sensitivity. */
  public static Readout overCells(Mean mean, SumReader sum, SumReader cells) {
    double width = mean.bounds().width().doubleValue();
    return new Readout(
        "mean",
        title(mean),
        List.of(sum, cells),
        totals -> answer(mean, ratio(Range.of(mean.bounds()), totals, sum.part(), cells.part())),
        rows -> width / rows,
        totals -> {
          double margin = totals.margin(sum.part(), EACH).doubleValue();
          return Math.min(0.5, margin / Math.max(1, totals.rows() - margin)) * width;
        });
  }

  private static String title(Mean mean) {
    return "mean of " + Readout.describe(mean.column(), mean.bounds(), mean.missing());
  }

  private static Answer answer(Mean mean, Estimated estimate) {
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
  private static Estimated ratio(Range bounds, NoisyTotals totals, Part sums, Part cells) {
    BigDecimal rows = BigDecimal.valueOf(totals.rows());
    Range possible = new Range(BigDecimal.ONE, rows);
    BigDecimal margin = totals.margin(sums, EACH);
    BigDecimal sum = totals.centred(sums, 0).subtract(rows.multiply(HALF));
    BigDecimal count = totals.centred(cells, 0);
    Function<BigDecimal, BigDecimal> real = x -> bounds.midpoint().add(x.multiply(bounds.width()));
    return new Estimated(
            real.apply(sum.divide(possible.clamp(count), MathContext.DECIMAL128)),
            Range.around(sum, margin).over(possible.clamp(Range.around(count, margin))).map(real),
            count.compareTo(margin) <= 0)
        .within(bounds);
  }
}
