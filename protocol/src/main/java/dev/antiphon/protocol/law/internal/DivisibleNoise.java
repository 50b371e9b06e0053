package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.internal.DivisibleSampler;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.OptionalDouble;
import java.util.function.ToLongFunction;

/**
 * The users' pieces of a discrete Laplace, with no circuit.
 *
 * @param l1 whether it serves an L1 bound, under which a curator's law is Laplace too
 */
public record DivisibleNoise(DivisiblePlan plan, boolean l1) implements NoiseLaw {
  @Override
  public double certifiedEpsilon() {
    return plan.certifiedEpsilon();
  }

  @Override
  public OptionalDouble log2Delta() {
    return OptionalDouble.empty();
  }

  @Override
  public ToLongFunction<Prg> localDraw() {
    return new DivisibleSampler(plan)::draw;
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
    return l1
        ? plan.curatorCost(loss, sensitivity / Grid.POINTS)
        : NoiseLaw.super.curatorCost(epsilon, loss, sensitivity);
  }
}
