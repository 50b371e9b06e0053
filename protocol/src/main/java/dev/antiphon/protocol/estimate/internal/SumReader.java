package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.totals.internal.SumPart;
import java.math.BigDecimal;
import java.util.Map;

/**
 * Reads a sum for each group.
 *
 * @param origin what was taken off for every row of the table
 * @param period the most that a step moves a sum
 */
public record SumReader(SumPart part, String name, BigDecimal origin, BigDecimal period)
    implements PartReader {
  @Override
  public double sensitivity() {
    return period.doubleValue();
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of("sum", noise.deviation() * sensitivity());
  }

  public Estimated sum(NoisyTotals totals, int group, double confidence) {
    BigDecimal sum =
        origin
            .multiply(BigDecimal.valueOf(totals.rows()))
            .add(totals.centred(part, group).multiply(period));
    return new Estimated(
        sum, Range.around(sum, totals.margin(part, confidence).multiply(period)), false);
  }
}
