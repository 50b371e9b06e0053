package dev.antiphon.simulator.internal.ideal;

import dev.antiphon.protocol.noise.GaussianPlan;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.Setting;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Gaussians whose variance is given as a multiple of a trusted curator's. */
final class GaussianLaws {
  private GaussianLaws() {}

  static DoubleSupplier of(Setting setting, double variance, RandomGenerator random) {
    ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(Seeded.provider(random));
    double deviation = deviation(setting, variance);
    return () -> deviation * normal.sample();
  }

  static OptionalDouble cost(Setting setting, double variance) {
    GaussianPlan plan = GaussianPlan.standard();
    return OptionalDouble.of(
        plan.curatorCost(setting.loss(), deviation(setting, variance) / plan.idealDeviation()));
  }

  /** Returns the variance of the protocol's noise, to which each contributor adds a local piece. */
  static double jointVariance(Setting setting) {
    GaussianPlan plan = GaussianPlan.standard();
    double ratio = plan.deviation(Math.max(2, setting.collusion() + 1)) / plan.idealDeviation();
    return ratio * ratio;
  }

  private static double deviation(Setting setting, double variance) {
    return Math.sqrt(variance)
        * setting.sensitivity()
        / Mu.of(setting.epsilon(), setting.delta()).doubleValue();
  }
}
