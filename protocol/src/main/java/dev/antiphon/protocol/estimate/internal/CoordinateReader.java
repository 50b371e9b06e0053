package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * Reads many totals on one grid whose zero is the data's zero. With no offset to lose digits to,
 * doubles decode them.
 *
 * @param noun what one of them is
 */
public record CoordinateReader(Part part, String name, double sensitivity, String noun)
    implements PartReader {
  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of(noun, noise.deviation() * sensitivity);
  }

  List<Estimate> estimates(NoisyTotals totals, IntFunction<String> labels) {
    double half = totals.margin(part, NoisyTotals.CONFIDENCE).doubleValue() * sensitivity;
    double offset = totals.noise(part).offset();
    List<Estimate> estimates = new ArrayList<>((int) part.dimension());
    for (int i = 0; i < part.dimension(); i++) {
      double value = (totals.raw(part, i) + offset) * (sensitivity / Grid.POINTS);
      estimates.add(new Estimate(labels.apply(i), value, value - half, value + half));
    }
    return estimates;
  }
}
