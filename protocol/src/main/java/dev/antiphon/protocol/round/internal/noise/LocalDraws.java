package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.noise.internal.RotationSampler;
import dev.antiphon.protocol.round.internal.clock.Chore;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * What one user draws alone. An exact sampler's time gives away the size of what it drew, so these
 * run only inside a {@link Job}.
 */
public final class LocalDraws {
  /** A rehearsal times so many totals at once, so that their mean counts and not their luck. */
  private static final int BATCH = 64;

  private final RoundPlan plan;
  private final Prg prg;

  LocalDraws(RoundPlan plan, Prg prg) {
    this.plan = plan;
    this.prg = prg;
  }

  /** Adds its draw of each total's law: a tail, or a piece of a Laplace. */
  public void addTo(long[] noise) {
    for (NoiseBlock block : plan.blocks()) {
      ToLongFunction<Prg> draw = block.law().localDraw();
      for (int i = block.start(); i < block.start() + block.length(); i++) {
        noise[i] += draw.applyAsLong(prg);
      }
    }
  }

  public List<Chore> chores() {
    return chores(block -> block.law().localDraw());
  }

  /**
   * Returns, under rotation, a piece for each user: its share with a tail, plus that user's leaf.
   */
  long[][] pieces(long[] shares) {
    addTo(shares);
    long[][] pieces = new long[plan.users()][shares.length];
    for (NoiseBlock block : plan.blocks()) {
      RotationSampler sampler = new RotationSampler(block.rotation());
      for (int i = block.start(); i < block.start() + block.length(); i++) {
        long[] leaves = sampler.draw(prg);
        for (int user = 0; user < pieces.length; user++) {
          pieces[user][i] = shares[i] + leaves[user];
        }
      }
    }
    return pieces;
  }

  List<Chore> pieceChores() {
    return Stream.concat(chores().stream(), chores(LocalDraws::firstLeaf).stream()).toList();
  }

  private static ToLongFunction<Prg> firstLeaf(NoiseBlock block) {
    RotationSampler sampler = new RotationSampler(block.rotation());
    return prg -> sampler.draw(prg)[0];
  }

  private List<Chore> chores(Function<NoiseBlock, ToLongFunction<Prg>> sampler) {
    return plan.blocks().stream()
        .map(
            block ->
                new Chore(
                    (block.length() + BATCH - 1L) / BATCH,
                    0,
                    () -> {
                      ToLongFunction<Prg> draw = sampler.apply(block);
                      Prg unused = Prg.from(new SecureRandom());
                      long[] drawn = new long[Math.min(BATCH, block.length())];
                      return () -> Arrays.setAll(drawn, i -> draw.applyAsLong(unused));
                    }))
        .toList();
  }
}
