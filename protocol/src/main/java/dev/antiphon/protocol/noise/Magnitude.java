package dev.antiphon.protocol.noise;

/**
 * The moments, costs and quantiles of a {@link StaircaseLaw}'s magnitude {@code X = G D + O}, with
 * its tails if it has any. Copy {@code j > 0} of the law has an outer half at {@code j S + X} and
 * an inner half at {@code j S - 1 - X}, where {@code S} is the spacing.
 */
final class Magnitude {
  private final StaircaseLaw law;
  private final TailLaw tails;
  private final double decay;
  private final double[] periodBits;
  private final double wide;

  Magnitude(StaircaseLaw law, Epsilon epsilon) {
    this(law, TailLaw.NONE, epsilon);
  }

  Magnitude(StaircaseLaw law, TailLaw tails, Epsilon epsilon) {
    this.law = law;
    this.tails = tails;
    decay = epsilon.doubleValue();
    periodBits = new double[law.periodCoins().size()];
    for (int j = 0; j < periodBits.length; j++) {
      periodBits[j] = law.periodCoins().get(j).probability().doubleValue();
    }
    wide = law.wide().doubleValue();
  }

  /** Returns one more than the largest magnitude, among the copies within reach. */
  long bound() {
    return Math.addExact(coreBound(), Math.multiplyExact(spacing(), tails.reach()));
  }

  /** Returns the points from the centre of one copy to that of the next. */
  long spacing() {
    return coreBound() + law.periodPoints();
  }

  private long coreBound() {
    return law.periodPoints() << periodBits.length;
  }

  /** Returns the expected loss of {@code X + 1/2} points. */
  double cost(Loss loss, double sensitivity) {
    if (PowerLoss.isSquared(loss) || PowerLoss.isAbsolute(loss)) {
      // Up to a, the points plus a half have mean a/2 and mean square a^2/3 - pointSize^2/12.
      Fraction w = law.wide();
      Fraction narrow = w.complement().times(law.gamma());
      Fraction pointSize = Fraction.of(1, law.periodPoints());
      Fraction mean = w.plus(narrow).times(Fraction.of(1, 2));
      Fraction meanSquare =
          w.plus(narrow.times(law.gamma()))
              .times(Fraction.of(1, 3))
              .minus(pointSize.times(pointSize).times(Fraction.of(1, 12)));
      return moment(loss, mean, meanSquare) * loss.of(sensitivity);
    }
    FoldedLoss folded = fold(loss, sensitivity);
    double cost = folded.atZero() + placeMean(folded, 0);
    return tails.copies() == 1
        ? cost
        : cost + placeMean(foldInner(loss, sensitivity), law.periodPoints() - law.narrowPoints());
  }

  /** Averages over the place, given where in the period the high stair starts. */
  private double placeMean(FoldedLoss folded, long high) {
    Profile profile = new Profile(folded);
    return wide * profile.gridMean(0, law.periodPoints(), law.periodPoints())
        + law.wide().complement().doubleValue()
            * profile.gridMean(high, high + law.narrowPoints(), law.periodPoints());
  }

  /** Returns the expected loss of {@code G + O}, the rounded magnitude on a grid of two points. */
  double countCost(Loss loss) {
    if (PowerLoss.isSquared(loss) || PowerLoss.isAbsolute(loss)) {
      Fraction odd = law.wide().times(Fraction.of(1, 2));
      return moment(loss, odd, odd);
    }
    FoldedLoss folded = fold(loss, 1);
    double cost = folded.atZero() + (1 - wide / 2) * folded.at(0) + wide / 2 * folded.at(1);
    if (tails.copies() == 1) {
      return cost;
    }
    FoldedLoss inner = foldInner(loss, 1);
    return cost + (1 - wide / 2) * inner.at(1) + wide / 2 * inner.at(0);
  }

  /**
   * Returns the mean of the period {@code G} for absolute loss, and its mean square for squared.
   */
  double periodMoment(Loss loss) {
    return moment(loss, Fraction.ZERO, Fraction.ZERO);
  }

  /** Returns the least {@code h} with {@code P(X < h) >= confidence}. */
  long quantile(double confidence) {
    long tooSmall = 0;
    long enough = bound();
    while (enough - tooSmall > 1) {
      long middle = (tooSmall + enough) >>> 1;
      if (atLeast(middle) <= 1 - confidence) {
        enough = middle;
      } else {
        tooSmall = middle;
      }
    }
    return enough;
  }

  /** Returns {@code P(X >= magnitude)}. */
  double atLeast(long magnitude) {
    double tail = tails.mass(0) * coreAtLeast(magnitude);
    for (int copy = 1; copy <= tails.reach(); copy++) {
      long beyond = magnitude - copy * spacing();
      tail += tails.mass(copy) * (beyond > 0 ? coreAtLeast(beyond) : 2 - coreAtLeast(-beyond));
    }
    return tail;
  }

  private double coreAtLeast(long magnitude) {
    if (magnitude >= coreBound()) {
      return 0;
    }
    double place = (double) (magnitude & (law.periodPoints() - 1));
    double tail =
        wide * (1 - place / (double) law.periodPoints())
            + (1 - wide) * Math.max(0, 1 - place / (double) law.narrowPoints());
    for (int j = 0; j < periodBits.length; j++) {
      boolean set = (magnitude >>> (law.gridBits() + j) & 1) == 1;
      tail = set ? periodBits[j] * tail : periodBits[j] + (1 - periodBits[j]) * tail;
    }
    return tail;
  }

  /** Returns the first or second moment of the period plus a place with the given moments. */
  private double moment(Loss loss, Fraction placeMean, Fraction placeMeanSquare) {
    Fraction mean = placeMean;
    Fraction variance = placeMeanSquare.minus(placeMean.times(placeMean));
    for (int j = 0; j < periodBits.length; j++) {
      Fraction p = law.periodCoins().get(j).probability();
      mean = mean.plus(p.times(Fraction.of(1L << j, 1)));
      variance = variance.plus(p.times(p.complement()).times(Fraction.of(1L << (2 * j), 1)));
    }
    double apart = periods() + 1;
    return PowerLoss.isSquared(loss)
        ? variance.plus(mean.times(mean)).doubleValue() + apart * apart * tails.variance()
        : tails.mass(0) * mean.doubleValue() + apart * tails.meanMagnitude();
  }

  /** Folds over the core and the outer halves of its copies. */
  private FoldedLoss fold(Loss loss, double period) {
    int apart = periods() + 1;
    return FoldedLoss.ofFinite(
        loss,
        period,
        k -> tails.mass(k / apart) * periodMass(k % apart),
        tails.copies() * apart - 1,
        decay);
  }

  /** Folds over the inner halves of the copies, whose places run backwards. */
  private FoldedLoss foldInner(Loss loss, double period) {
    int apart = periods() + 1;
    return FoldedLoss.ofFinite(
        loss,
        period,
        k -> tails.mass(k / apart + 1) * periodMass(apart - 1 - k % apart),
        (tails.copies() - 1) * apart,
        decay);
  }

  private int periods() {
    return 1 << periodBits.length;
  }

  private double periodMass(int period) {
    if (period == periods()) {
      return 0;
    }
    double mass = 1;
    for (int j = 0; j < periodBits.length; j++) {
      mass *= (period >>> j & 1) == 1 ? periodBits[j] : 1 - periodBits[j];
    }
    return mass;
  }
}
