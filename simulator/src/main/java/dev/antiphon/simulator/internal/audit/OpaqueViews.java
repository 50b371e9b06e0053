package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.simulator.internal.experiment.NetworkConditions;
import dev.antiphon.simulator.internal.network.Plans;
import dev.antiphon.simulator.internal.network.SimulatedRound;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.Fault;
import dev.antiphon.simulator.model.NoiseMechanism;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Views of noise whose making is not seen into: a member holds its own noise and nothing else. */
final class OpaqueViews extends Views {
  private static final int ROUND_CELLS = 1 << 20;

  private final BitSet members;
  private final long unit;
  private final Supplier<long[]> noise;

  private OpaqueViews(BitSet members, long unit, Supplier<long[]> noise) {
    this.members = members;
    this.noise = noise;
    this.unit = unit;
  }

  /** Samples an ideal law, and puts it on the grid. */
  static Views ofLaw(Game game, Seeded random) {
    NoiseMechanism.Sampler sampler = game.mechanism().sampler(game.setting(), random);
    double[] drawn = new double[game.setting().users()];
    double scale = game.fault() == Fault.HALF_SCALE ? 0.5 : 1;
    double points = Math.scalb(scale / game.setting().sensitivity(), NoisePlan.GRID_BITS);
    return new OpaqueViews(
        game.members(0),
        1L << NoisePlan.GRID_BITS,
        () -> {
          sampler.draw(drawn);
          return DoubleStream.of(drawn).mapToLong(z -> Math.round(z * points)).toArray();
        });
  }

  /** Takes each user's noise from its own state machine, a round of many samples at a time. */
  static Views ofProtocol(Game game, Plans plans, Seeded random) {
    int users = game.setting().users();
    int samples = Math.min(32_768, ROUND_CELLS / users);
    Deque<long[]> made = new ArrayDeque<>();
    return new OpaqueViews(
        game.members(plans.model().contributors()),
        plans.model().unit(),
        () -> {
          if (made.isEmpty()) {
            SimulatedRound round =
                new SimulatedRound(
                    plans.noise(samples),
                    game.setting().collusion(),
                    new double[users],
                    NetworkConditions.standard(),
                    random);
            if (!(round.outcome() instanceof Outcome.NoiseMade all)
                || all.participants().size() < users) {
              throw new IllegalStateException("a round with no faults gave " + round.outcome());
            }
            for (int i = 0; i < samples; i++) {
              int sample = i;
              made.add(
                  IntStream.range(0, users).mapToLong(u -> round.noiseOf(u)[sample]).toArray());
            }
          }
          return made.remove();
        });
  }

  @Override
  long unit() {
    return unit;
  }

  @Override
  View next() {
    long[] drawn = noise.get();
    View view = new View(drawn.length);
    for (int user = 0; user < drawn.length; user++) {
      view.addNoise(user, drawn[user], members.get(user));
    }
    return view;
  }
}
