package dev.antiphon.simulator.internal.audit;

import org.hipparchus.distribution.continuous.BetaDistribution;

/**
 * A confidence interval.
 *
 * @param low its lower end
 * @param high its upper end
 */
public record Interval(double low, double high) {
  private static final double ACCURACY = 1e-15;

  /** Returns Clopper and Pearson's exact interval. Each end is wrong at most {@code tail} often. */
  public static Interval exact(long hits, long trials, double tail) {
    return new Interval(lowerEnd(hits, trials, tail), 1 - lowerEnd(trials - hits, trials, tail));
  }

  private static double lowerEnd(long hits, long trials, double tail) {
    return hits == 0
        ? 0
        : new BetaDistribution((double) hits, (double) (trials - hits + 1), ACCURACY)
            .inverseCumulativeProbability(tail);
  }
}
