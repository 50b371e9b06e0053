package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import java.util.Optional;

/** Weighs a circuit's gates against the cost of the tails. Every size is private. */
final class CoreSize {
  private static final double SQUARED_EXCESS = 0.0005;
  private static final double OTHER_EXCESS = 0.001;

  /** What tails may add to a plan that is already near that bound, or past it. */
  private static final double TAILS_EXCESS = 0.0001;

  /** The greatest chance of a tail in a sample. A longer sum is not worth trying. */
  private static final double RARE = 0.001;

  private CoreSize() {}

  /** Returns the fewest period bits that keep the cost near the optimum, or else no tails. */
  static int least(Block block, NoisePlan whole, Loss loss, int contributors) {
    NoiseLaw uncut =
        block.law(TailedPlan.of(whole, TailedPlan.NO_TAILS, contributors).orElseThrow());
    double sensitivity = block.sensitivity();
    double floor = loss.of(0);
    double excess = loss.equals(Loss.squared()) ? SQUARED_EXCESS : OTHER_EXCESS;
    double allowed =
        Math.max(
            (1 + excess) * (uncut.curatorCost(block.step0(), loss, sensitivity) - floor),
            (1 + TAILS_EXCESS) * (uncut.cost(loss, sensitivity) - floor));
    int most = Long.numberOfTrailingZeros(whole.maxMagnitude() / block.first().gridSensitivity());
    for (int bits = 1; bits <= most; bits++) {
      Optional<TailedPlan> plan = TailedPlan.of(whole, bits, contributors);
      if (plan.isPresent()
          && contributors * ratio(plan.get()) <= RARE
          && cost(block.law(plan.get()), loss, sensitivity) - floor <= allowed) {
        return bits;
      }
    }
    return TailedPlan.NO_TAILS;
  }

  private static double ratio(TailedPlan plan) {
    return Math.scalb(plan.ratioNumerator().doubleValue(), -plan.ratioBits());
  }

  private static double cost(NoiseLaw law, Loss loss, double sensitivity) {
    try {
      return law.cost(loss, sensitivity);
    } catch (IllegalArgumentException growsTooFastForTheseTails) {
      return Double.POSITIVE_INFINITY;
    }
  }
}
