package dev.antiphon.simulator.internal.ideal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.Staircase;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.NoiseMechanism;
import dev.antiphon.simulator.model.Setting;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.hipparchus.special.Gamma;

/** The one-dimensional laws from which the ideal mechanisms are built. */
final class ScalarLaws {
  private ScalarLaws() {}

  static DoubleSupplier laplace(RandomGenerator random, double scale) {
    UniformRandomProvider source = Seeded.provider(random);
    ContinuousSampler size = ZigguratSampler.Exponential.of(source, scale);
    return () -> Math.copySign(size.sample(), source.nextInt());
  }

  /** Returns a share of a Laplace: {@code 1 / shape} of them add up to one. */
  static DoubleSupplier laplaceShare(RandomGenerator random, double shape, double scale) {
    ContinuousSampler gamma =
        AhrensDieterMarsagliaTsangGammaSampler.of(Seeded.provider(random), shape, scale);
    return () -> {
      double up = gamma.sample();
      return up - gamma.sample();
    };
  }

  static DoubleSupplier staircase(
      RandomGenerator random, Epsilon epsilon, double gamma, double sensitivity) {
    UniformRandomProvider source = Seeded.provider(random);
    // An exponential of rate epsilon, rounded down, is geometric with ratio exp(-epsilon).
    ContinuousSampler period = ZigguratSampler.Exponential.of(source, 1 / epsilon.doubleValue());
    double ratio = StrictMath.exp(-epsilon.doubleValue());
    double mass = gamma + ratio * (1 - gamma);
    return () -> {
      double drawn = mass * source.nextDouble();
      double place = drawn < gamma ? drawn : gamma + (drawn - gamma) / ratio;
      return Math.copySign(sensitivity * (Math.floor(period.sample()) + place), source.nextInt());
    };
  }

  static DoubleSupplier bestStaircase(Setting setting, RandomGenerator random) {
    return staircase(random, setting.epsilon(), optimum(setting).gamma(), setting.sensitivity());
  }

  static Staircase.Optimum optimum(Setting setting) {
    return Optima.of(setting.epsilon(), setting.sensitivity(), setting.loss());
  }

  static double laplaceScale(Setting setting) {
    return setting.sensitivity() / setting.epsilon().doubleValue();
  }

  /**
   * Returns the cost of a sum of {@code shape} Laplaces under a power loss. The sum is {@code scale
   * sqrt(2 G)} times a standard normal, with {@code G} gamma of that shape, so its moments factor.
   */
  static OptionalDouble laplaceSumCost(Setting setting, double shape) {
    OptionalDouble power = powerOf(setting.loss());
    if (power.isEmpty()) {
      return power;
    }
    double p = power.getAsDouble();
    double logMoments =
        Gamma.logGamma(shape + p / 2) - Gamma.logGamma(shape) + Gamma.logGamma((p + 1) / 2);
    double logScale = p * Math.log(2 * laplaceScale(setting));
    return OptionalDouble.of(Math.exp(logMoments + logScale) / Math.sqrt(Math.PI));
  }

  /** Tells the built-in losses by their names, which a loss of the caller's may not take. */
  static OptionalDouble powerOf(Loss loss) {
    String name = loss.name();
    if (name.startsWith("power:")) {
      return OptionalDouble.of(Double.parseDouble(name.substring("power:".length())));
    }
    return switch (name) {
      case "squared" -> OptionalDouble.of(2);
      case "absolute" -> OptionalDouble.of(1);
      default -> OptionalDouble.empty();
    };
  }

  /** Returns a sampler in which every user draws for itself. */
  static NoiseMechanism.Sampler independently(DoubleSupplier law) {
    return noise -> {
      double sum = 0;
      for (int user = 0; user < noise.length; user++) {
        noise[user] = law.getAsDouble();
        sum += noise[user];
      }
      return sum;
    };
  }

  /** Returns a sampler that books all the noise to the first user. */
  static NoiseMechanism.Sampler centrally(DoubleSupplier law) {
    return noise -> {
      noise[0] = law.getAsDouble();
      return noise[0];
    };
  }

  /**
   * Returns a sampler of uniform elements of the ring of grid points, whose sum there is one draw.
   */
  static NoiseMechanism.Sampler inRing(
      DoubleSupplier law, Setting setting, RandomGenerator random) {
    double pointSize = Math.scalb(setting.sensitivity(), -NoisePlan.GRID_BITS);
    return noise -> {
      long aggregate = (long) Math.floor(law.getAsDouble() / pointSize);
      long rest = aggregate;
      for (int user = 1; user < noise.length; user++) {
        long mask = random.nextLong();
        noise[user] = mask * pointSize;
        rest -= mask;
      }
      noise[0] = rest * pointSize;
      return (aggregate + 0.5) * pointSize;
    };
  }
}
