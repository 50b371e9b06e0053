package dev.antiphon.protocol.noise;

/**
 * The continuous staircase mechanism of Geng and Viswanath: the cheapest noise that a trusted
 * curator can add for epsilon-differential privacy, and so the bound that plans are measured by.
 */
public final class Staircase {
  private Staircase() {}

  /**
   * The best staircase for a loss.
   *
   * @param gamma the share of each period that the high stair covers
   * @param cost the expected loss, in the data's units
   */
  public record Optimum(double gamma, double cost) {}

  /**
   * Returns the best staircase.
   *
   * @throws IllegalArgumentException if the loss is seen to break the contract of {@link Loss}
   */
  public static Optimum optimum(Epsilon epsilon, double sensitivity, Loss loss) {
    CostCurve curve = CostCurve.of(epsilon, sensitivity, loss);
    double gamma = curve.bestGamma();
    return new Optimum(gamma, Require.finiteCost(curve.at(gamma)));
  }

  /** Returns the expected loss of the staircase with a given gamma, from 0 to 1. */
  public static double cost(Epsilon epsilon, double gamma, double sensitivity, Loss loss) {
    if (!(gamma >= 0 && gamma <= 1)) {
      throw new IllegalArgumentException("gamma must be from 0 to 1, not " + gamma);
    }
    return Require.finiteCost(CostCurve.of(epsilon, sensitivity, loss).at(gamma));
  }
}
