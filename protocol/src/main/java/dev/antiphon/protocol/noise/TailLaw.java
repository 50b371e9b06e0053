package dev.antiphon.protocol.noise;

import java.util.stream.DoubleStream;

/**
 * The law of the sum {@code J} of the contributors' two-sided geometric draws, which says in which
 * copy of the core a sample lies. It serves costs and intervals, and privacy does not rest on it.
 */
final class TailLaw {
  /** {@code J} is always 0. */
  static final TailLaw NONE = new TailLaw(0, 1);

  /** Two bits under 2^-128: one for the two signs, and one for rounding in doubles. */
  private static final double BEYOND_REACH = 0x1p-130;

  private final double ratio;
  private final int draws;
  private final double[] masses;
  private final int reach;

  /** The ratio is at most 1/2, and at most 2 over the number of draws. */
  TailLaw(double ratio, int draws) {
    this.ratio = ratio;
    this.draws = draws;
    // J is the difference of two negative binomials, and term t bounds the chance that one is >= t.
    DoubleStream.Builder bounds = DoubleStream.builder();
    int likely = 0;
    double term = 1;
    for (int t = 0; term >= Double.MIN_NORMAL; t++) {
      bounds.add(term);
      likely = term > BEYOND_REACH ? t : likely;
      term *= ratio * (draws + t) / (t + 1);
    }
    reach = likely;
    double[] terms = bounds.build().toArray();
    double scale = StrictMath.exp(2.0 * draws * StrictMath.log1p(-ratio));
    masses = new double[terms.length];
    for (int j = 0; j < masses.length; j++) {
      for (int t = 0; t + j < terms.length; t++) {
        masses[j] += scale * terms[t] * terms[t + j];
      }
    }
  }

  /** Returns {@code P(J = copy)}, for a copy of 0 or more. */
  double mass(int copy) {
    return copy < masses.length ? masses[copy] : 0;
  }

  /** Returns the first copy whose mass a double cannot tell from 0. */
  int copies() {
    return masses.length;
  }

  /** Returns a number that {@code |J|} exceeds with probability at most 2^-128. */
  int reach() {
    return reach;
  }

  double variance() {
    return 2 * draws * ratio / ((1 - ratio) * (1 - ratio));
  }

  double meanMagnitude() {
    double mean = 0;
    for (int j = masses.length - 1; j > 0; j--) {
      mean += 2 * j * masses[j];
    }
    return mean;
  }

  /** Returns the logarithm of the mean of {@code exp(t J)}, for {@code t >= 0}; or infinity. */
  double logMoment(double t) {
    double up = Math.exp(Math.log(ratio) + t);
    return up >= 1
        ? Double.POSITIVE_INFINITY
        : draws * (2 * Math.log1p(-ratio) - Math.log1p(-up) - Math.log1p(-ratio * Math.exp(-t)));
  }
}
