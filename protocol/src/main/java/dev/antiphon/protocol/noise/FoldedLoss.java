package dev.antiphon.protocol.noise;

import java.util.function.IntToDoubleFunction;

/**
 * A loss averaged over the periods of a law: {@code h(u)} is the sum over {@code k} of {@code
 * mass(k) (L((k + u) period) - L(0))}, for {@code u} from 0 to 1. It is never negative and never
 * falls. Folding turns an integral over up to a million periods into one over a single period.
 */
final class FoldedLoss {
  /** Periods whose terms are below this share of the largest term are left out. */
  private static final double NEGLIGIBLE = 1e-13;

  private static final double LEAST_INSPECTED = 1e-12;

  private final CheckedLoss loss;
  private final double period;
  private final double[] masses;

  private FoldedLoss(
      Loss loss,
      double period,
      IntToDoubleFunction mass,
      int periods,
      double decay,
      boolean endless) {
    this.loss = new CheckedLoss(loss);
    this.period = period;
    masses = new double[reach(mass, periods, (int) Math.ceil(1 / decay), endless)];
    for (int k = 0; k < masses.length; k++) {
      masses[k] = mass.applyAsDouble(k);
    }
    this.loss.inspect(period * LEAST_INSPECTED, period * masses.length);
  }

  /** Folds over a law that ends after {@code periods}, and falls about {@code e^decay} in each. */
  static FoldedLoss ofFinite(
      Loss loss, double period, IntToDoubleFunction mass, int periods, double decay) {
    return new FoldedLoss(loss, period, mass, periods, decay, false);
  }

  /** Folds over a law that goes on, and refuses a loss whose terms last beyond {@code periods}. */
  static FoldedLoss ofEndless(
      Loss loss, double period, IntToDoubleFunction mass, int periods, double decay) {
    return new FoldedLoss(loss, period, mass, periods, decay, true);
  }

  double atZero() {
    return loss.atZero();
  }

  /** Returns how many times one call of {@link #at} evaluates the loss. */
  int terms() {
    return masses.length;
  }

  double at(double place) {
    double sum = 0;
    double previous = 0;
    for (int k = 0; k < masses.length; k++) {
      double error = (k + place) * period;
      double value = loss.excess(error);
      loss.requireRising(previous, value, error);
      sum += masses[k] * value;
      previous = value;
    }
    return Require.finiteCost(sum);
  }

  /** Counts the periods that matter. It looks all the way out, since a loss may jump late. */
  private int reach(IntToDoubleFunction mass, int periods, int stride, boolean endless) {
    double largest = 0;
    double previous = 0;
    int reach = 1;
    int k = 0;
    for (; k < periods; k += stride) {
      double error = ((double) k + stride) * period;
      double value = loss.excess(error);
      loss.requireRising(previous, value, error);
      if (Double.isInfinite(value)) {
        break;
      }
      double term = mass.applyAsDouble(k) * value;
      largest = Math.max(largest, term);
      if (term > NEGLIGIBLE * largest) {
        reach = k + stride;
      }
      previous = value;
    }
    boolean overflowed = k < periods;
    if (overflowed ? reach >= k || largest == 0 : endless && reach >= k) {
      throw Require.costOverflows();
    }
    // One stride more, since the value at a period's start may be all that a law puts mass on.
    return Math.min(periods, reach + stride);
  }
}
