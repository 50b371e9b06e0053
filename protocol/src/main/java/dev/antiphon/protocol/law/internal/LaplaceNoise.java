package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.LaplacePlan;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.internal.LaplaceSampler;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.OptionalDouble;
import java.util.function.ToLongFunction;

/**
 * A whole discrete Laplace for an L1 bound, whose middle digits the contributors sample together.
 */
public record LaplaceNoise(LaplacePlan plan) implements JointLaw {
  @Override
  public double certifiedEpsilon() {
    return plan.certifiedEpsilon();
  }

  @Override
  public OptionalDouble log2Delta() {
    return OptionalDouble.empty();
  }

  @Override
  public Circuit circuit() {
    return plan.circuit();
  }

  @Override
  public long[][] weights() {
    return new long[][] {plan.weights()};
  }

  @Override
  public long multiplier() {
    return plan.multiplier();
  }

  @Override
  public ToLongFunction<Prg> localDraw() {
    return new LaplaceSampler(plan)::draw;
  }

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
    return plan.expectedCost(loss, sensitivity / Grid.POINTS);
  }

  @Override
  public double curatorCost(Epsilon epsilon, Loss loss, double sensitivity) {
    return plan.curatorCost(loss, sensitivity / Grid.POINTS);
  }
}
