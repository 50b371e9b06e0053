package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.totals.internal.CountPart;
import java.math.BigDecimal;
import java.util.Map;

/** Reads a count for each group. */
public record CountReader(CountPart part, String name) implements PartReader {
  @Override
  public double sensitivity() {
    return 1;
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of("count", noise.deviation());
  }

  public Estimated count(NoisyTotals totals, int group, double confidence) {
    long count = totals.count(part, group);
    PartNoise noise = totals.noise(part);
    BigDecimal value = BigDecimal.valueOf(count);
    return new Estimated(
        value,
        Range.around(value, BigDecimal.valueOf(noise.halfWidth(confidence))),
        count <= noise.halfWidth(NoisyTotals.CONFIDENCE));
  }
}
