package dev.antiphon.simulator.internal.ideal;

import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.simulator.model.NoiseMechanism;
import dev.antiphon.simulator.model.Setting;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The mechanisms that ship. */
public enum BuiltIn implements Supplier<NoiseMechanism> {
  /** A trusted curator's staircase, booked to the first user. */
  CENTRAL("central") {
    @Override
    NoiseMechanism.Sampler sampler(Setting setting, RandomGenerator random) {
      DoubleSupplier staircase = ScalarLaws.bestStaircase(setting, random);
      return noise -> {
        noise[0] = staircase.getAsDouble();
        return noise[0];
      };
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
      DoubleSupplier staircase = ScalarLaws.bestStaircase(setting, random);
      double pointSize = Math.scalb(setting.sensitivity(), -NoisePlan.GRID_BITS);
      return noise -> {
        long aggregate = (long) Math.floor(staircase.getAsDouble() / pointSize);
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

    /** Even with no collusion, a user who sees the release can subtract its own share. */
    private double hiddenShares(Setting setting) {
      return setting.users() - Math.max(1, setting.collusion());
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
    return this == RING || this == ROTATED || this == DIVISIBLE;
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
