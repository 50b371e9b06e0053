package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.HourglassPlan;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.OptionalDouble;
import java.util.function.ToLongFunction;

/** One noise for a sum and its count, whole in its circuit. Its width and costs are the sum's. */
public record HourglassNoise(HourglassPlan plan) implements JointLaw {
  @Override
  public double certifiedEpsilon() {
    return plan.certificate().certifiedEpsilon();
  }

  @Override
  public OptionalDouble log2Delta() {
    return OptionalDouble.of(plan.certificate().log2Delta());
  }

  @Override
  public Circuit circuit() {
    return plan.circuit();
  }

  @Override
  public long[][] weights() {
    return plan.weights();
  }

  @Override
  public ToLongFunction<Prg> localDraw() {
    return prg -> 0;
  }

  @Override
  public String name() {
    return "hourglass";
  }

  @Override
  public long halfWidth(double confidence) {
    return (long) Math.ceil(plan.halfWidth(Grid.POINTS, 0, 0, confidence));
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
