package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;
import dev.antiphon.protocol.query.internal.part.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Many coordinates on one grid whose zero is the data's zero. With no offset to lose digits to,
 * doubles decode them.
 */
record CentredPipeline(String name, Part part, IntFunction<String> labels) implements Pipeline {
  @Override
  public String title() {
    return part.name();
  }

  @Override
  public List<Part> parts() {
    return List.of(part);
  }

  @Override
  public Answer read(NoisyTotals totals) {
    double width = part.sensitivity();
    double half = error95(totals);
    double offset = totals.noise(part).offset();
    List<Estimate> estimates = new ArrayList<>(part.dimension());
    for (int i = 0; i < part.dimension(); i++) {
      double value = (totals.raw(part, i) + offset) * (width / Part.GRID);
      estimates.add(new Estimate(labels.apply(i), value, value - half, value + half));
    }
    return new Answer(estimates);
  }
}
