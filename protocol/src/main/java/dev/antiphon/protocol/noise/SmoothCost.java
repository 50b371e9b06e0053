package dev.antiphon.protocol.noise;

import java.util.function.DoubleUnaryOperator;

/** The expected loss under a smooth, even density. Privacy does not rest on it. */
final class SmoothCost {
  /** The density is taken as level in each cell, which moves a cost by a few parts in 100,000. */
  private static final int CELLS_A_UNIT = 64;

  private SmoothCost() {}

  /**
   * Returns the expected loss of {@code unit} times a number of this density, which is negligible
   * beyond {@code reach}.
   */
  static double of(Loss loss, double unit, DoubleUnaryOperator density, int reach) {
    FoldedLoss folded =
        FoldedLoss.ofEndless(
            loss,
            unit / CELLS_A_UNIT,
            k -> 2 * density.applyAsDouble((k + 0.5) / CELLS_A_UNIT) / CELLS_A_UNIT,
            reach * CELLS_A_UNIT,
            1.0 / CELLS_A_UNIT);
    return folded.atZero() + new Profile(folded).integral(1);
  }
}
