package dev.antiphon.protocol.noise;

/**
 * The cost of the continuous staircase as a function of gamma.
 *
 * <p>With {@code b = exp(-epsilon)}, {@code h} the {@link FoldedLoss} and {@code F} its integral
 * from 0, the cost is {@code (b F(1) + (1-b) F(gamma)) / (b + (1-b) gamma)}. Its slope has the sign
 * of {@code h(gamma) - cost}, and {@code h} never falls, so there is one valley for every loss.
 */
abstract class CostCurve {
  /** Beyond this many factors of e, the mass of a period is no longer a normal double. */
  private static final double REACH = 690;

  final double b;
  final double oneMinusB;

  private CostCurve(Epsilon epsilon) {
    b = StrictMath.exp(-epsilon.doubleValue());
    oneMinusB = -StrictMath.expm1(-epsilon.doubleValue());
  }

  static CostCurve of(Epsilon epsilon, double sensitivity, Loss loss) {
    Require.positive("the sensitivity", sensitivity);
    return PowerLoss.isSquared(loss) || PowerLoss.isAbsolute(loss)
        ? new ClosedForm(epsilon, sensitivity, loss)
        : new Numerical(epsilon, sensitivity, loss);
  }

  abstract double at(double gamma);

  abstract double bestGamma();

  /** Returns the mean over a period of a function with these integrals to 1 and to gamma. */
  final double mean(double whole, double narrow, double gamma) {
    return (b * whole + oneMinusB * narrow) / (b + oneMinusB * gamma);
  }

  private static final class ClosedForm extends CostCurve {
    private final boolean squared;
    private final double unit;

    ClosedForm(Epsilon epsilon, double sensitivity, Loss loss) {
      super(epsilon);
      squared = PowerLoss.isSquared(loss);
      unit = loss.of(sensitivity);
    }

    @Override
    double at(double gamma) {
      double period = b / oneMinusB;
      double place = mean(1, gamma * gamma, gamma) / 2;
      if (!squared) {
        return unit * (period + place);
      }
      double placeSquare = mean(1, gamma * gamma * gamma, gamma) / 3;
      return unit * (period * (1 + b) / oneMinusB + 2 * period * place + placeSquare);
    }

    @Override
    double bestGamma() {
      return squared
          ? (StrictMath.cbrt(b * (1 + b) / 2) - b) / oneMinusB
          : Math.sqrt(b) / (1 + Math.sqrt(b));
    }
  }

  private static final class Numerical extends CostCurve {
    private final double atZero;
    private final Profile profile;
    private final double whole;

    Numerical(Epsilon epsilon, double sensitivity, Loss loss) {
      super(epsilon);
      double decay = epsilon.doubleValue();
      FoldedLoss folded =
          FoldedLoss.ofEndless(
              loss,
              sensitivity,
              period -> oneMinusB * StrictMath.exp(-decay * period),
              (int) (REACH / decay) + 1,
              decay);
      atZero = folded.atZero();
      profile = new Profile(folded);
      whole = profile.integral(1);
    }

    @Override
    double at(double gamma) {
      return atZero + excess(gamma);
    }

    @Override
    double bestGamma() {
      // Bisecting the bits of a double ends on the last value before a jump, at any magnitude.
      long falling = 0;
      long rising = Double.doubleToLongBits(1) + 1;
      while (rising - falling > 1) {
        long middle = (falling + rising) >>> 1;
        double gamma = Double.longBitsToDouble(middle);
        if (profile.at(gamma) <= excess(gamma)) {
          falling = middle;
        } else {
          rising = middle;
        }
      }
      return Double.longBitsToDouble(falling);
    }

    private double excess(double gamma) {
      return mean(whole, profile.integral(gamma), gamma);
    }
  }
}
