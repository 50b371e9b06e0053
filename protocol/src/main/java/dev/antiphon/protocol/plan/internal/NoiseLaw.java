package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.Staircase;

/** The aggregate noise of one coordinate, beside a trusted curator's. */
sealed interface NoiseLaw {
  /** Returns the steps to add to a total so that its noise is symmetric about zero. */
  double offset();

  /** Returns the half-width of the noise: in whole numbers for counts, otherwise in steps. */
  long halfWidth(double confidence);

  long maxMagnitude();

  double cost(Loss loss, double sensitivity);

  double curatorCost(Loss loss, double sensitivity);

  /** A law that the contributors sample together. */
  sealed interface Joint extends NoiseLaw {
    NoisePlan plan();

    @Override
    default double offset() {
      return 0.5;
    }

    @Override
    default long maxMagnitude() {
      return plan().maxMagnitude();
    }
  }

  /** The staircase; the curator may spend all of {@code share}. */
  record Stairs(NoisePlan plan, Epsilon share) implements Joint {
    @Override
    public long halfWidth(double confidence) {
      return plan.halfWidth(confidence);
    }

    @Override
    public double cost(Loss loss, double sensitivity) {
      return plan.expectedCost(loss, sensitivity);
    }

    @Override
    public double curatorCost(Loss loss, double sensitivity) {
      return Staircase.optimum(share, sensitivity, loss).cost();
    }
  }

  /** The two-sided geometric law, which is the optimum for whole numbers. */
  record Geometric(NoisePlan plan, Epsilon share) implements Joint {
    /** Beyond this many multiples of 1/epsilon the law has less than e^-200 of its mass. */
    private static final double TAIL = 200;

    @Override
    public long halfWidth(double confidence) {
      return plan.countHalfWidth(confidence);
    }

    @Override
    public double cost(Loss loss, double sensitivity) {
      return plan.expectedCountCost(loss);
    }

    @Override
    public double curatorCost(Loss loss, double sensitivity) {
      double epsilon = share.doubleValue();
      double ratio = Math.exp(-epsilon);
      double mass = Math.tanh(epsilon / 2);
      double cost = mass * loss.of(0);
      for (int k = 1; k <= TAIL / epsilon; k++) {
        mass *= ratio;
        cost += mass * (loss.of(k) + loss.of(-k));
      }
      return cost;
    }
  }

  /**
   * The users' pieces of a discrete Laplace. Under an L1 bound the curator's law is Laplace too.
   */
  record Pieces(DivisiblePlan plan, Epsilon share, boolean l1) implements NoiseLaw {
    @Override
    public double offset() {
      return 0;
    }

    @Override
    public long halfWidth(double confidence) {
      return plan.halfWidth(confidence);
    }

    @Override
    public long maxMagnitude() {
      return plan.maxMagnitude();
    }

    @Override
    public double cost(Loss loss, double sensitivity) {
      return plan.expectedCost(loss, sensitivity / Layout.STEPS);
    }

    @Override
    public double curatorCost(Loss loss, double sensitivity) {
      return l1
          ? plan.curatorCost(loss, sensitivity / Layout.STEPS)
          : Staircase.optimum(share, sensitivity, loss).cost();
    }
  }
}
