package dev.antiphon.protocol.query.internal.aggregate;

import dev.antiphon.protocol.query.internal.part.Estimated;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;

/** Reads one aggregate of one group from the noisy totals. */
@FunctionalInterface
public interface Estimator {
  Estimated estimate(NoisyTotals totals, int group, double confidence);
}
