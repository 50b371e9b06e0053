package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.totals.internal.SumAndCountPart;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;

/** Reads a sum and a count for each group. The lower bound was taken off each counted row. */
public record SumAndCountReader(SumAndCountPart part, String name, Range bounds)
    implements PartReader {
  /** The means are tested in this many slices of the bounds. */
  private static final int SLICES = 64;

  @Override
  public double sensitivity() {
    return bounds.width().doubleValue();
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {

    return Map.of(
        "count",
        noise.deviation(0, 1),
        "sum",
        noise.deviation(sensitivity(), bounds.min().doubleValue()),
        String.format(Locale.ROOT, "mean of %,d rows", rows),
        noise.deviation(1, 0) * sensitivity() / Math.max(1, rows));
  }

  public Estimated count(NoisyTotals totals, int group, double confidence) {
    BigDecimal count = BigDecimal.valueOf(totals.count(part, 2 * group + 1));
    BigDecimal half = BigDecimal.valueOf((long) totals.noise(part).halfWidth(0, 1, 1, confidence));
    return new Estimated(count, Range.around(count, half), mayBeEmpty(totals, group));
  }

  public Estimated sum(NoisyTotals totals, int group, double confidence) {
    BigDecimal count = BigDecimal.valueOf(totals.count(part, 2 * group + 1));
    BigDecimal sum =
        totals.centred(part, 2 * group).multiply(bounds.width()).add(count.multiply(bounds.min()));
    double origin = bounds.min().doubleValue() / sensitivity();
    BigDecimal half =
        BigDecimal.valueOf(totals.noise(part).halfWidth(1, origin, origin, confidence))
            .add(totals.rounding());
    return new Estimated(sum, Range.around(sum, half.multiply(bounds.width())), false);
  }

  /**
   * The interval is Fieller's. If the mean is m, then {@code sum - m * count} is noise alone, and
   * the interval holds every m for which that is as small as its law makes likely.
   */
  public Estimated mean(NoisyTotals totals, int group, double confidence) {
    double sum = totals.centred(part, 2 * group).doubleValue();
    double count = (double) Math.max(1, totals.count(part, 2 * group + 1));
    double mean = sum / count;
    if (mayBeEmpty(totals, group)) {
      return new Estimated(real(mean), bounds, true).within(bounds);
    }
    double rounding = totals.rounding().doubleValue();
    double widest = (totals.noise(part).halfWidth(1, -1, 0, confidence) + rounding) / count;
    double low = mean;
    double high = mean;
    for (double slice = 0; slice < SLICES; slice++) {
      double from = slice / SLICES;
      double to = (slice + 1) / SLICES;
      if (to >= mean - widest && from <= mean + widest) {
        double half = (totals.noise(part).halfWidth(1, -to, -from, confidence) + rounding) / count;
        if (to >= mean - half && from <= mean + half) {
          low = Math.min(low, Math.max(from, mean - half));
          high = Math.max(high, Math.min(to, mean + half));
        }
      }
    }
    return new Estimated(real(mean), new Range(real(low), real(high)), false).within(bounds);
  }

  private boolean mayBeEmpty(NoisyTotals totals, int group) {
    return totals.count(part, 2 * group + 1)
        <= (long) totals.noise(part).halfWidth(0, 1, 1, NoisyTotals.CONFIDENCE);
  }

  private BigDecimal real(double share) {
    return bounds.min().add(BigDecimal.valueOf(share).multiply(bounds.width()));
  }
}
