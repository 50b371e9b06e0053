package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.plan.NoiseModel;
import dev.antiphon.simulator.internal.experiment.Limits;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.network.Plans;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.Fault;
import dev.antiphon.simulator.model.NoiseMechanism;
import dev.antiphon.simulator.model.Setting;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The server and a coalition try to tell whether the last user's value is 0 or the sensitivity.
 *
 * @param mechanism what is audited
 * @param setting its parameters
 * @param coalition how many users collude, which may be more than the mechanism allows for
 * @param dimension the coordinates over which the change is spread evenly, at the same L1 norm, or
 *     L2 norm if the noise is Gaussian
 * @param fault the planted fault
 */
public record Game(
    NoiseMechanism mechanism, Setting setting, int coalition, int dimension, Fault fault) {
  private static final int MAX_DIMENSION = 64;

  /** Refuses a game that would not show what it seems to. */
  public Game {
    Limits.within("the coalition", coalition, 0, setting.users() - 1);
    Limits.within("the dimension", dimension, 1, MAX_DIMENSION);
    BuiltIn builtIn = BuiltIn.named(mechanism.name()).orElse(null);
    boolean joint = builtIn == BuiltIn.RING || builtIn == BuiltIn.ROTATED;
    boolean shared = joint || builtIn == BuiltIn.RING_GAUSSIAN || builtIn == BuiltIn.RING_LAPLACE;
    if ((!shared && fault == Fault.KNOWN_AGGREGATE) || (!joint && fault == Fault.L1_STAIRCASE)) {
      throw new IllegalArgumentException("this fault can be planted only in ring or rotated");
    }
    if (fault == Fault.L1_STAIRCASE && dimension == 1) {
      throw new IllegalArgumentException("the fault l1-staircase needs a dimension of 2 or more");
    }
    if (joint && dimension > 1 && fault != Fault.L1_STAIRCASE) {
      throw new IllegalArgumentException(
          "a vector under an L1 bound is refused by the staircase of "
              + mechanism.name()
              + ": audit divisible, ring-laplace, or plant the fault l1-staircase");
    }
  }

  /** Returns the delta of the claim. */
  public double delta() {
    return BuiltIn.isGaussian(mechanism.name()) ? setting.delta().doubleValue() : 0;
  }

  /** Returns the change in each coordinate, where one sensitivity is so many points. */
  long move(long unit) {
    return delta() > 0 ? (long) (unit / Math.sqrt(dimension)) : unit / dimension;
  }

  public Views idealViews(Seeded random) {
    return Plans.exist(mechanism.name())
        ? new PlannedViews(this, plans().model(), random)
        : OpaqueViews.ofLaw(this, random);
  }

  public Views protocolViews(Seeded random) {
    if (fault == Fault.HALF_SCALE || fault == Fault.KNOWN_AGGREGATE) {
      throw new IllegalArgumentException(
          "this fault needs the ideal engine: the real state machines cannot be made to have it");
    }
    Plans plans = plans();
    plans.requireNoiseAlone();
    return OpaqueViews.ofProtocol(this, plans, random);
  }

  /**
   * Picks the members who can do most harm: the contributors, who together hold the aggregate
   * noise, and then the target's neighbours, who together hold its masks.
   */
  BitSet members(int contributors) {
    int users = setting.users();
    BitSet members = new BitSet();
    Stream.of(
            IntStream.range(0, contributors),
            NoiseModel.maskNeighbours(target(), users, setting.collusion()).stream(),
            IntStream.range(0, users))
        .flatMap(IntStream::boxed)
        .filter(user -> user != target())
        .distinct()
        .limit(coalition)
        .forEach(members::set);
    return members;
  }

  int target() {
    return setting.users() - 1;
  }

  Plans plans() {
    Plans plans = Plans.of(mechanism.name(), setting);
    plans.check(true);
    return plans;
  }
}
