package dev.antiphon.node.sql;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.law.internal.JointLaw;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

  /**
   * Returns the results of 64 rounds for each batch, with the noise multiplied by {@code scale}.
   */
  static List<Result> results(Query query, int users, List<NamedRow> rows, int scale, int batches) {
    PlannedQuery planned = PlannedQuery.of(query, users, users - 1);
    long[] totals =
        planned
            .plan()
            .report(NamedRow.totals(query.statistic(), rows), new long[planned.plan().dimension()]);
    Accuracy accuracy = planned.errors().accuracy(query.loss(), rows.size());
    ClearNoise noise = new ClearNoise(planned.plan());
    List<Result> results = new ArrayList<>();
    for (int batch = 0; batch < batches; batch++) {
      for (long[] round : noise.next()) {
        Arrays.setAll(round, i -> totals[i] + scale * round[i]);
        results.add(planned.result(round, rows.size(), accuracy, Security.PASSIVE));
      }
    }
    return results;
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
