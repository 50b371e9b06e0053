package dev.antiphon.cli;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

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
  public static String accounting(Accuracy accuracy, Query query) {
    return accounting(accuracy, query.delta(), query.mu().orElse(null));
  }

  /** Returns what is spent by noise that has no delta of the analyst's choosing. */
  public static String accounting(Accuracy accuracy) {
    return accounting(accuracy, null, null);
  }

  static String accounting(Accuracy accuracy, @Nullable Delta delta, @Nullable Mu mu) {
    if (delta != null && mu != null) {
      return "sensitivity " + Figures.brief(accuracy.sensitivity()) + "; " + gaussian(delta, mu);
    }
    String shares =
        accuracy.epsilonShares() == 1
            ? ""
            : "; epsilon in "
                + Figures.count(accuracy.epsilonShares(), "share")
                + (" of " + Figures.brief(accuracy.epsilonShare().doubleValue()));
    return ("sensitivity " + Figures.brief(accuracy.sensitivity()) + shares)
        + ("; " + certified(accuracy.certifiedEpsilon(), accuracy.log2Delta()));
  }

  static String gaussian(Delta delta, Mu mu) {
    return "certified epsilon "
        + mu.epsilonAt(delta).toPlainString()
        + " at delta "
        + delta
        + "; mu "
        + mu
        + ", rho "
        + mu.rho().round(new MathContext(6, RoundingMode.UP)).toPlainString();
  }

  /** Returns what a query asks for, such as {@code epsilon 1 and delta 1e-6}. */
  public static String price(Query query) {
    return "epsilon "
        + query.epsilon()
        + (query.delta() == null ? "" : " and delta " + query.delta());
  }

  /** Says which kind of noise has less error, from the Gaussian's error over the other's. */
  public static String lessError(double ratio) {
    return (ratio < 1 ? "with --delta" : "without --delta")
        + ": Gaussian noise has "
        + Figures.brief(ratio)
        + " times the error";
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
