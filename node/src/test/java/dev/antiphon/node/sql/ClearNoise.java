package dev.antiphon.node.sql;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.internal.TailSampler;
import dev.antiphon.protocol.plan.internal.BlockNoise;
import dev.antiphon.protocol.plan.internal.NoiseLaw;
import dev.antiphon.protocol.plan.internal.Recipe;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The noise of a recipe's totals, from its own circuits and tails, in the clear and on seeded bits.
 */
final class ClearNoise {
  private final Recipe recipe;
  private final SplittableRandom random = new SplittableRandom(1);

  private final Prg prg = new Prg(new byte[Prg.SEED_BYTES]);

  ClearNoise(Recipe recipe) {
    this.recipe = recipe;
  }

  /** Returns the noise of 64 independent rounds. */
  long[][] next() {
    long[][] rounds = new long[Long.SIZE][recipe.dimension()];
    for (BlockNoise block : recipe.blocks()) {
      NoiseLaw.Joint law = (NoiseLaw.Joint) block.law();
      Circuit circuit = law.circuit();
      long[][] weights =
          law instanceof NoiseLaw.Hourglass both
              ? both.plan().weights()
              : twosComplement(circuit.outputs());
      for (int total = block.start();
          total < block.start() + block.length();
          total += weights.length) {
        long[] bits = circuit.evaluate(random.longs(circuit.inputs()).toArray());
        for (int i = 0; i < weights.length; i++) {
          for (int bit = 0; bit < bits.length; bit++) {
            for (int round = 0; round < rounds.length; round++) {
              rounds[round][total + i] += (bits[bit] >>> round & 1) * weights[i][bit];
            }
          }
        }
      }
      if (law instanceof NoiseLaw.Single single) {
        addTails(new TailSampler(single.plan()), block, rounds);
      }
    }
    return rounds;
  }

  private void addTails(TailSampler tails, BlockNoise block, long[][] rounds) {
    for (long[] round : rounds) {
      for (int i = 0; i < block.length() * recipe.contributors(); i++) {
        round[block.start() + i % block.length()] += tails.draw(prg);
      }
    }
  }

  private static long[][] twosComplement(int bits) {
    long[] weights = IntStream.range(0, bits).mapToLong(bit -> 1L << bit).toArray();
    weights[bits - 1] *= -1;
    return new long[][] {weights};
  }
}
