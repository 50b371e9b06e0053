package dev.antiphon.simulator.internal.ideal;

import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.simulator.model.NoiseMechanism;
import dev.antiphon.simulator.model.Setting;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The mechanisms that ship. */
public enum BuiltIn implements Supplier<NoiseMechanism> {
  /** A trusted curator's staircase, booked to the first user. */
  CENTRAL("central") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.centrally(ScalarLaws.bestStaircase(setting, random));
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return OptionalDouble.of(ScalarLaws.optimum(setting).cost());
    }
  },

  INDEPENDENT_LAPLACE("independent-laplace") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.independently(ScalarLaws.laplace(random, ScalarLaws.laplaceScale(setting)));
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return ScalarLaws.laplaceSumCost(setting, setting.users());
    }
  },

  INDEPENDENT_STAIRCASE("independent-staircase") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.independently(ScalarLaws.bestStaircase(setting, random));
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return setting.loss().equals(Loss.squared())
          ? OptionalDouble.of(setting.users() * ScalarLaws.optimum(setting).cost())
          : OptionalDouble.empty();
    }
  },

  ROTATED("rotated") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return new RotatedLaw(setting).sampler(random);
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return OptionalDouble.of(new RotatedLaw(setting).cost());
    }
  },

  /** Uniform elements of the ring of grid points, whose sum there is one staircase. */
  RING("ring") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.inRing(ScalarLaws.bestStaircase(setting, random), setting, random);
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return CENTRAL.expectedCost(setting);
    }
  },

  /** Each user's share of the Laplace, without the masks, which cancel in the sum. */
  DIVISIBLE("divisible") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      double shape = 1.0 / hiddenShares(setting);
      return ScalarLaws.independently(
          ScalarLaws.laplaceShare(random, shape, ScalarLaws.laplaceScale(setting)));
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return ScalarLaws.laplaceSumCost(setting, setting.users() / hiddenShares(setting));
    }
  },

  /** Ring's shares of one Laplace. The ideal law leaves out what each further contributor adds. */
  RING_LAPLACE("ring-laplace") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.inRing(
          ScalarLaws.laplace(random, ScalarLaws.laplaceScale(setting)), setting, random);
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return ScalarLaws.laplaceSumCost(setting, 1);
    }
  },

  CENTRAL_GAUSSIAN("central-gaussian") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.centrally(GaussianLaws.of(setting, 1, random));
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return GaussianLaws.cost(setting, 1);
    }
  },

  INDEPENDENT_GAUSSIAN("independent-gaussian") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.independently(GaussianLaws.of(setting, 1, random));
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return GaussianLaws.cost(setting, setting.users());
    }
  },

  /** Local pieces under pairwise masks, of which those outside a coalition make one Gaussian. */
  DIVISIBLE_GAUSSIAN("divisible-gaussian") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.independently(GaussianLaws.of(setting, 1 / hiddenShares(setting), random));
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return GaussianLaws.cost(setting, setting.users() / hiddenShares(setting));
    }
  },

  RING_GAUSSIAN("ring-gaussian") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      return ScalarLaws.inRing(
          GaussianLaws.of(setting, GaussianLaws.jointVariance(setting), random), setting, random);
    }

    @Override
    OptionalDouble expectedCost(Setting setting) {
      return GaussianLaws.cost(setting, GaussianLaws.jointVariance(setting));
    }
  };

  private final String label;

  BuiltIn(String label) {
    this.label = label;
  }

  public static Optional<BuiltIn> named(String name) {
    return Stream.of(values()).filter(mechanism -> mechanism.label.equals(name)).findFirst();
  }

  public String label() {
    return label;
  }

  /** Returns whether the real protocol runs this mechanism. */
  public boolean hasProtocol() {
    return this == RING
        || this == ROTATED
        || this == DIVISIBLE
        || this == RING_LAPLACE
        || this == RING_GAUSSIAN;
  }

  /** Returns the complaint about a mechanism that it does not run. */
  public static String noProtocol(String name) {
    return "the protocol engine runs ring, rotated and divisible, not "
        + name
        + "; it also runs ring-gaussian and ring-laplace";
  }

  /** Returns whether a mechanism is a built-in one whose claim has a delta. */
  public static boolean isGaussian(String name) {
    return named(name).isPresent() && name.endsWith("-gaussian");
  }

  /** Returns the cost of a trusted curator who makes the same kind of claim. */
  public static double centralCost(String name, Setting setting) {
    return (isGaussian(name) ? CENTRAL_GAUSSIAN : CENTRAL).expectedCost(setting).orElseThrow();
  }

  /** Even with no collusion, a user who sees the release can subtract its own share. */
  private static double hiddenShares(Setting setting) {
    return setting.users() - Math.max(1, setting.collusion());
  }

  abstract NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random);

  abstract OptionalDouble expectedCost(Setting setting);

  @Override
  public NoiseMechanism get() {
    return new NoiseMechanism() {
      @Override
      public String name() {
        return label;
      }

      @Override
      public Sampler sampler(Setting setting, RandomGenerator random) {
        return BuiltIn.this.sampler(setting, random);
      }

      @Override
      public OptionalDouble expectedCost(Setting setting) {
        return BuiltIn.this.expectedCost(setting);
      }
    };
  }
}
