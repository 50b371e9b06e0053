package dev.antiphon.node.sql;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.law.internal.JointLaw;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Circuit;
import java.util.SplittableRandom;
import java.util.function.ToLongFunction;

/**
 * The noise of a plan's totals, from its own circuits and tails, in the clear and on seeded bits.
 */
final class ClearNoise {
  private final RoundPlan plan;
  private final SplittableRandom random = new SplittableRandom(1);

  private final Prg prg = new Prg(new byte[Prg.SEED_BYTES]);

  ClearNoise(RoundPlan plan) {
    this.plan = plan;
  }

  /** Returns the noise of 64 independent rounds. */
  long[][] next() {
    long[][] rounds = new long[Long.SIZE][plan.dimension()];
    for (NoiseBlock block : plan.blocks()) {
      JointLaw law = (JointLaw) block.law();
      Circuit circuit = law.circuit();
      long[][] weights = law.weights();
      for (int total = block.start();
          total < block.start() + block.length();
          total += weights.length) {
        long[] bits = circuit.evaluate(random.longs(circuit.inputs()).toArray());
        for (int i = 0; i < weights.length; i++) {
          for (int bit = 0; bit < bits.length; bit++) {
            for (int round = 0; round < rounds.length; round++) {
              rounds[round][total + i] +=
                  (bits[bit] >>> round & 1) * weights[i][bit] * law.multiplier();
            }
          }
        }
      }
      addTails(law.localDraw(), block, rounds);
    }
    return rounds;
  }

  private void addTails(ToLongFunction<Prg> tails, NoiseBlock block, long[][] rounds) {
    for (long[] round : rounds) {
      for (int i = 0; i < block.length() * plan.contributors(); i++) {
        round[block.start() + i % block.length()] += tails.applyAsLong(prg);
      }
    }
  }
}
