package dev.antiphon.protocol.noise;

import java.math.BigDecimal;
import java.util.List;

/** Proved bounds on the tail of the standard normal law, and on the privacy that it gives. */
final class NormalTail {
  private static final Enclosure ROOT_TWO_PI = Enclosure.PI.plus(Enclosure.PI).sqrt();

  /** The tail beyond this is under 2e-19, which is less than any delta. */
  private static final int FAR = 9;

  private static final Enclosure SERIES_REACH = Enclosure.of(5);
  private static final int FRACTION_TERMS = 60;
  private static final double WIDTH_TOLERANCE = 1e-10;
  private static final PlanMemo<Double> HALF_WIDTHS = new PlanMemo<>(64);

  private NormalTail() {}

  /** Returns a number just above the least {@code z} with {@code P(|Z| <= z) >= confidence}. */
  static double halfWidth(double confidence) {
    return HALF_WIDTHS.get(List.of(confidence), () -> bisect(confidence));
  }

  private static double bisect(double confidence) {
    Enclosure allowed = Enclosure.ONE.minus(Enclosure.of(new BigDecimal(confidence))).over(2);
    double tooSmall = 0;
    double enough = FAR;
    while (enough - tooSmall > WIDTH_TOLERANCE) {
      double middle = (tooSmall + enough) / 2;
      Enclosure z = Enclosure.of(new BigDecimal(middle));
      if (millsRatio(z).over(inverseDensity(z)).isSurelyAtMost(allowed)) {
        enough = middle;
      } else {
        tooSmall = middle;
      }
    }
    return enough;
  }

  /**
   * Returns true only if Gaussian differential privacy {@code mu} implies {@code (epsilon, delta)}.
   *
   * <p>The least delta is {@code P(Z > a) - exp(epsilon) P(Z > b)}, where {@code a} and {@code b}
   * are {@code epsilon/mu -+ mu/2} (Dong, Roth and Su). The density at {@code a} is {@code
   * exp(epsilon)} times that at {@code b}, so no large exponential is needed.
   */
  static boolean implies(BigDecimal muSquared, BigDecimal epsilon, Delta delta) {
    Enclosure mu = Enclosure.of(muSquared).sqrt();
    Enclosure a = Enclosure.of(epsilon).over(mu).minus(mu.over(2));
    if (Enclosure.of(FAR).isSurelyAtMost(a)) {
      return true;
    }
    // Below -1 the least delta is over a half.
    return Enclosure.of(-1).isSurelyAtMost(a)
        && millsRatio(a)
            .minus(millsRatio(a.plus(mu)))
            .over(inverseDensity(a))
            .isSurelyAtMost(Enclosure.of(delta.value()));
  }

  private static Enclosure inverseDensity(Enclosure x) {
    return x.times(x).over(2).exp().times(ROOT_TWO_PI);
  }

  /** Encloses the tail beyond {@code x} over the density at {@code x}. */
  private static Enclosure millsRatio(Enclosure x) {
    if (!SERIES_REACH.isSurelyAtMost(x)) {
      // The mass from 0 to x is the density times x + x^3/3 + x^5/(3 * 5) + ...
      return inverseDensity(x).over(2).minus(x.times(x.times(x).series(3, 2)));
    }
    // The continued fraction 1/(x + 1/(x + 2/(x + ...))). What is cut off lies from 0 to n/x.
    Enclosure rest = Enclosure.ZERO.upTo(Enclosure.of(FRACTION_TERMS).over(x));
    for (int n = FRACTION_TERMS - 1; n > 0; n--) {
      rest = Enclosure.of(n).over(x.plus(rest));
    }
    return Enclosure.ONE.over(x.plus(rest));
  }
}
