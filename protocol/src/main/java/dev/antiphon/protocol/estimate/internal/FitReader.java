package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.FitPart;
import java.util.List;
import java.util.Map;

/** Reads the totals of one round of a fit as they are, for the server's next step. */
public record FitReader(FitPart part, String name, int coefficients, PrivacyUnit unit)
    implements PartReader {
  /** The usual radius of a score, in root mean squares, over the root of its share of the fit. */
  private static final double USUAL_COST = 6;

  @Override
  public double sensitivity() {
    return 1;
  }

  /** It is a rough figure, since the radii follow the data. */
  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    double move = unit.protectsPeople() ? 1 : Math.sqrt(2);
    return Map.of(
        "noise over sampling error",
        USUAL_COST
            * move
            * noise.deviation()
            * Math.sqrt((double) coefficients / (double) Math.max(1, rows)));
  }

  public Readout readout(String title) {
    CoordinateReader totals = new CoordinateReader(part, name, 1, "total");
    return Readout.of(
        "fit-round",
        title,
        List.of(this),
        noisy -> new Answer(totals.estimates(noisy, Integer::toString)));
  }
}
