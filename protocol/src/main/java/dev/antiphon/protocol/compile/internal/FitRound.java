package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.totals.internal.FitPoint;
import java.math.BigDecimal;
import java.util.List;

/**
 * One round of a fit, as the users get it.
 *
 * @param share its part of the fit's mu squared, in thousandths
 * @param cuts for hazards, where one piece of time ends and the next begins, from 0 to 1
 */
public record FitRound(int share, FitPoint point, List<Double> cuts) {
  /** The shares of all a fit's rounds. */
  public static final int WHOLE = 1000;

  public FitRound {
    cuts = List.copyOf(cuts);
    double before = 0;
    for (double cut : cuts) {
      if (!(cut > before + 1e-12 && cut < 1)) {
        throw new IllegalArgumentException("the pieces of time must rise");
      }
      before = cut;
    }
  }

  public BigDecimal fraction() {
    return BigDecimal.valueOf(share).divide(BigDecimal.valueOf(WHOLE));
  }
}
