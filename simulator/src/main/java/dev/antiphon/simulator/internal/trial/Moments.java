package dev.antiphon.simulator.internal.trial;

import org.hipparchus.stat.descriptive.StatisticalSummary;
import org.hipparchus.stat.descriptive.StatisticalSummaryValues;

/**
 * A summary of observations, small enough to send.
 *
 * @param count how many there were
 * @param mean their mean
 * @param variance their sample variance, or 0 for one observation
 */
public record Moments(long count, double mean, double variance) {
  Moments merge(Moments other) {
    StatisticalSummary both = StatisticalSummary.aggregate(summary(), other.summary());
    return new Moments(both.getN(), both.getMean(), both.getVariance());
  }

  /** Returns the standard error of the mean, or NaN if one observation cannot tell it. */
  double standardError() {
    return count < 2 ? Double.NaN : Math.sqrt(variance / count);
  }

  private StatisticalSummary summary() {
    return new StatisticalSummaryValues(mean, variance, count, mean, mean, mean * count);
  }
}
