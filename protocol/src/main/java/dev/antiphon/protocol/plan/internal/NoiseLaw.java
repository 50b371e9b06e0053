package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.Evaluation;
import dev.antiphon.protocol.noise.Certificate;
import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.HourglassPlan;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Staircase;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.internal.part.Part;

/** The aggregate noise of one step's epsilon, beside a trusted curator's. */
public sealed interface NoiseLaw {
  /** Returns what to add to a total so that its noise is symmetric about zero. */
  double offset();

  /** Returns the half-width of the noise: in rows for counts, otherwise in grid points. */
  long halfWidth(double confidence);

  long maxMagnitude();

  double cost(Loss loss, double sensitivity);

  String name();

  /** Returns the cost of a curator who spends this much on a step. */
  default double curatorCost(Epsilon epsilon, Loss loss, double sensitivity) {
    return Staircase.optimum(epsilon, sensitivity, loss).cost();
  }

  /** A law that the contributors sample together. */
  sealed interface Joint extends NoiseLaw {
    Circuit circuit();

    Certificate certificate();

    /** Returns how many totals one sample serves. */
    default int width() {
      return 1;
    }

    /** Says how the circuit's outputs make a sample. */
    default Evaluation.Builder outputs(Evaluation.Builder evaluation) {
      return evaluation.integerShares();
    }

    @Override
    default double offset() {
      return 0.5;
    }
  }

  /** A law of one staircase, whose circuit leaves the tails to each contributor. */
  sealed interface Single extends Joint {
    TailedPlan plan();

    @Override
    default Circuit circuit() {
      return plan().circuit();
    }

    @Override
    default Certificate certificate() {
      return plan().certificate();
    }

    @Override
    default long maxMagnitude() {
      return plan().maxMagnitude();
    }
  }

  /** The staircase. */
  record Stairs(TailedPlan plan) implements Single {
    @Override
    public String name() {
      return "staircase";
    }

    @Override
    public long halfWidth(double confidence) {
      return plan.halfWidth(confidence);
    }

    @Override
    public double cost(Loss loss, double sensitivity) {
      return plan.expectedCost(loss, sensitivity);
    }
  }

  /** The two-sided geometric law, which is the optimum for whole numbers. */
  record Geometric(TailedPlan plan) implements Single {
    /** Beyond this many multiples of 1/epsilon the law has less than e^-200 of its mass. */
    private static final double TAIL = 200;

    @Override
    public String name() {
      return "geometric";
    }

    @Override
    public long halfWidth(double confidence) {
      return plan.halfWidth(confidence) / 2;
    }

    @Override
    public double cost(Loss loss, double sensitivity) {
      return plan.expectedCountCost(loss);
    }

    @Override
    public double curatorCost(Epsilon share, Loss loss, double sensitivity) {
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

  /** One noise for a sum and its count. Its width and its costs are the sum's. */
  record Hourglass(HourglassPlan plan) implements Joint {
    @Override
    public String name() {
      return "hourglass";
    }

    @Override
    public Circuit circuit() {
      return plan.circuit();
    }

    @Override
    public Certificate certificate() {
      return plan.certificate();
    }

    @Override
    public int width() {
      return 2;
    }

    @Override
    public Evaluation.Builder outputs(Evaluation.Builder evaluation) {
      return evaluation.integerShares(plan.weights());
    }

    @Override
    public long halfWidth(double confidence) {
      return (long) Math.ceil(plan.halfWidth(Part.GRID, 0, 0, confidence));
    }

    @Override
    public long maxMagnitude() {
      return plan.maxMagnitude();
    }

    @Override
    public double cost(Loss loss, double sensitivity) {
      return plan.expectedCost(loss, sensitivity);
    }
  }

  /**
   * The users' pieces of a discrete Laplace. Under an L1 bound the curator's law is Laplace too.
   */
  record Pieces(DivisiblePlan plan, boolean l1) implements NoiseLaw {
    @Override
    public String name() {
      return "laplace";
    }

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
      return plan.expectedCost(loss, sensitivity / Part.GRID);
    }

    @Override
    public double curatorCost(Epsilon epsilon, Loss loss, double sensitivity) {
      return l1
          ? plan.curatorCost(loss, sensitivity / Part.GRID)
          : NoiseLaw.super.curatorCost(epsilon, loss, sensitivity);
    }
  }
}
