package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.NoiseSamples;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;

/**
 * Many coordinates on one grid whose zero is the data's zero. With no offset to lose digits to,
 * doubles decode them.
 */
record CentredLayout(
    String name,
    String title,
    IntFunction<String> labels,
    double width,
    long rowSteps,
    long sensitivitySteps)
    implements Layout {
  static Layout of(L1Vector vector) {
    return new CentredLayout(
        "vector",
        String.format(
            Locale.ROOT,
            "sums of %,d columns, each row clipped to an L1 norm of %s",
            vector.dimension(),
            vector.bound().toPlainString()),
        vector.names().asList()::get,
        2 * vector.bound().doubleValue(),
        STEPS / 2,
        STEPS + vector.dimension());
  }

  static Layout of(NoiseSamples noise) {
    return new CentredLayout(
        "noise", "noise alone", i -> Integer.toString(i + 1), noise.sensitivity(), 0, STEPS);
  }

  @Override
  public double sensitivity(long rows) {
    return width;
  }

  @Override
  public List<Estimate> decode(Totals totals) {
    double half = totals.margin(CONFIDENCE).doubleValue() * width;
    double offset = totals.offset();
    List<Estimate> estimates = new ArrayList<>(totals.steps().length);
    for (long steps : totals.steps()) {
      double value = (steps + offset) * (width / STEPS);
      estimates.add(
          new Estimate(labels.apply(estimates.size()), value, value - half, value + half));
    }
    return estimates;
  }
}
