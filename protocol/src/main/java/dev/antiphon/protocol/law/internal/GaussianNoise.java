package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.GaussianPlan;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.noise.internal.GaussianSampler;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.OptionalDouble;
import java.util.function.ToLongFunction;

/**
 * The one Gaussian law, which serves every query once its totals are {@link GaussianScale scaled}.
 * All that a neighbour does to them is one step.
 */
public record GaussianNoise(Mu mu, Delta delta, int contributors) implements JointLaw {
  @Override
  public double certifiedEpsilon() {
    return mu.epsilonAt(delta).doubleValue();
  }

  @Override
  public OptionalDouble log2Delta() {
    return OptionalDouble.of(Math.log(delta.doubleValue()) / Math.log(2));
  }

  @Override
  public Circuit circuit() {
    return GaussianPlan.standard().circuit();
  }

  @Override
  public long[][] weights() {
    return new long[][] {GaussianPlan.standard().weights()};
  }

  @Override
  public long multiplier() {
    return GaussianPlan.standard().multiplier();
  }

  @Override
  public ToLongFunction<Prg> localDraw() {
    return new GaussianSampler(GaussianPlan.standard())::draw;
  }

  @Override
  public String name() {
    return "gaussian";
  }

  @Override
  public double offset() {
    return (double) GaussianPlan.standard().offset();
  }

  @Override
  public long halfWidth(double confidence) {
    return GaussianPlan.standard().halfWidth(confidence, contributors);
  }

  @Override
  public long maxMagnitude() {
    return GaussianPlan.standard().maxMagnitude(contributors) + GaussianPlan.standard().offset();
  }

  @Override
  public double cost(Loss loss, double sensitivity) {
    return GaussianPlan.standard().expectedCost(loss, sensitivity / Grid.POINTS, contributors);
  }

  @Override
  public double curatorCost(Epsilon epsilon, Loss loss, double sensitivity) {
    return GaussianPlan.standard().curatorCost(loss, sensitivity / Grid.POINTS);
  }
}
