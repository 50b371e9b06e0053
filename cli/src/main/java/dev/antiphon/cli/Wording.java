package dev.antiphon.cli;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Mechanism;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** The phrases that results, plans and runs of noise share. */
public final class Wording {
  /** Why the errors may differ from the curator's although the costs do not. */
  public static final String OTHER_LOSS =
      "The noise is shaped for this loss, but the curator's root mean square is the least that any noise has.";

  private Wording() {}

  /** Returns a mechanism's name and settings. */
  public static String mechanism(Mechanism mechanism) {
    return mechanism instanceof Mechanism.Rotated rotated
        ? String.format(
                "rotated (epsilon0 %s, %s, %s)",
                rotated.epsilon0(), rotated.rotation(), rotated.calibration())
            .toLowerCase(Locale.ROOT)
        : mechanism.name();
  }

  /** Returns who takes part, and how. */
  public static String parties(int users, int collusion, Mechanism mechanism, Security security) {
    return Figures.count(users, "user")
        + (", collusion " + Figures.whole(collusion))
        + (", mechanism " + mechanism(mechanism))
        + (security == Security.ACTIVE ? ", security active" : "");
  }

  /** Returns what is spent, with both bounds rounded up. */
  public static String accounting(Accuracy accuracy) {

    String shares =
        accuracy.epsilonShares() == 1
            ? ""
            : "; epsilon in "
                + Figures.count(accuracy.epsilonShares(), "share")
                + (" of " + Figures.brief(accuracy.epsilonShare().doubleValue()));
    return ("sensitivity " + Figures.brief(accuracy.sensitivity()) + shares)
        + ("; " + certified(accuracy.certifiedEpsilon(), accuracy.log2Delta()));
  }

  static String certified(double epsilon, double log2Delta) {
    BigDecimal certified = BigDecimal.valueOf(epsilon).round(new MathContext(6, RoundingMode.UP));
    return "certified epsilon "
        + certified.stripTrailingZeros().toPlainString()
        + (log2Delta == Accuracy.PURE ? ", pure" : ", delta 2^" + (long) Math.ceil(log2Delta));
  }

  /** Returns how an error compares with the curator's. */
  public static String ratio(double error, double curator) {
    return Figures.fixed(error / curator, 3, RoundingMode.HALF_UP) + "x";
  }
}
