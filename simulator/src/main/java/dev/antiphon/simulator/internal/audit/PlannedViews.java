package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.plan.NoiseModel;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.Fault;
import dev.antiphon.simulator.model.Setting;
import java.util.BitSet;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Views from the release path's own plans, circuit, exact samplers and mask graph. The circuit runs
 * in the clear and its output is dealt into uniform shares: the MPC and the channels are taken to
 * be perfect. A member holds its share, its tail, its vector, its draw, and the masks of all its
 * edges.
 */
final class PlannedViews extends Views {
  private final Game game;
  private final BitSet members;
  private final NoiseModel model;
  private final Seeded random;

  private final @Nullable ClearSampler joint;
  private final @Nullable Supplier<long[]> vectors;
  private final @Nullable LongSupplier pieces;
  private final @Nullable LongSupplier tails;
  private final int[][] edges;

  PlannedViews(Game game, NoiseModel model, Seeded random) {
    this.game = game;
    members = game.members(model.contributors());
    this.model = model;
    this.random = random;

    joint =
        model
            .circuit()
            .map(circuit -> new ClearSampler(circuit, new long[][] {model.weights()}, random))
            .orElse(null);
    vectors = model.vectors(random.newSecureRandom()).orElse(null);
    pieces = model.pieces(random.newSecureRandom()).orElse(null);
    tails = model.tails(random.newSecureRandom()).orElse(null);
    edges = vectors != null ? new int[0][] : edges(game.setting());
  }

  private static int[][] edges(Setting setting) {
    return IntStream.range(0, setting.users())
        .boxed()
        .flatMap(
            user ->
                NoiseModel.maskNeighbours(user, setting.users(), setting.collusion()).stream()
                    .filter(other -> other > user)
                    .mapToObj(other -> new int[] {user, other}))
        .toArray(int[][]::new);
  }

  @Override
  long unit() {
    return model.unit();
  }

  @Override
  View next() {
    return around(joint == null ? 0 : joint.next()[0], tails);
  }

  /**
   * Returns a view in which the contributors' circuit, if there is one, gave this noise, and each
   * of them adds a tail if the law has any.
   */
  View around(long aggregate, @Nullable LongSupplier ownTails) {
    int users = game.setting().users();
    View view = new View(users);
    share(scaled(aggregate), ownTails, view);
    for (int user = 0; pieces != null && user < users; user++) {
      view.addNoise(user, scaled(pieces.getAsLong()), members.get(user));
    }
    for (int[] edge : edges) {
      long mask = random.nextLong();
      boolean held = members.get(edge[0]) || members.get(edge[1]);
      view.addMask(edge[0], mask, held);
      view.addMask(edge[1], -mask, held);
    }
    return view;
  }

  private long scaled(long noise) {
    return game.fault() == Fault.HALF_SCALE ? noise >> 1 : noise;
  }

  private void share(long aggregate, @Nullable LongSupplier ownTails, View view) {
    long rest = aggregate;
    for (int contributor = model.contributors() - 1; contributor >= 0; contributor--) {
      long blind = game.fault() == Fault.KNOWN_AGGREGATE ? 0 : random.nextLong();
      long share = contributor == 0 ? rest : blind;
      rest -= share;
      share += ownTails == null ? 0 : scaled(ownTails.getAsLong());
      boolean held = members.get(contributor);
      if (vectors == null) {
        view.addNoise(contributor, share, held);
      } else {
        long[] vector = vectors.get();
        for (int user = 0; user < vector.length; user++) {
          view.addNoise(user, share, held);
          view.addMask(user, vector[user], held);
        }
      }
    }
  }
}
