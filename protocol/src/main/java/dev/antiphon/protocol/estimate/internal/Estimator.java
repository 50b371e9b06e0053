package dev.antiphon.protocol.estimate.internal;

/** Reads one aggregate of one group from the noisy totals. */
@FunctionalInterface
public interface Estimator {
  Estimated estimate(NoisyTotals totals, int group, double confidence);
}
