package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.internal.DivisibleSampler;
import dev.antiphon.protocol.noise.internal.TailSampler;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.UserData;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Rounds with the plan's own samplers but no cryptography, from a seed. */
final class ClearRounds {
  private static final int LANES = Long.SIZE;

  private final PlannedQuery planned;
  private final int users;
  private final long rows;
  private final long[] exact;
  private final Accuracy accuracy;
  private final Prg prg = new Prg(new byte[Prg.SEED_BYTES]);
  private long[] words = {};
  private int lane = LANES;

  ClearRounds(Query query, List<UserData> data, int collusion) {
    users = data.size();
    planned = PlannedQuery.of(query, users, collusion);
    rows = data.stream().mapToLong(UserData::rows).sum();
    accuracy = planned.errors().accuracy(query.loss(), rows);
    exact = new long[planned.plan().dimension()];
    for (UserData user : data) {
      long[] steps = user.tally(query.statistic()).encode();
      Arrays.setAll(exact, i -> exact[i] + steps[i]);
    }
  }

  /** Returns a result whose noise is {@code scale} times as wide as planned. */
  Result next(double scale) {
    long[] sum = new long[exact.length];
    Arrays.setAll(sum, i -> planned.plan().multiplier() * (exact[i] + Math.round(scale * noise())));
    return planned.result(sum, rows, accuracy, Security.PASSIVE);
  }

  private long noise() {
    if (planned.divisible().isPresent()) {
      DivisibleSampler sampler = new DivisibleSampler(planned.divisible().get());
      return LongStream.generate(() -> sampler.draw(prg)).limit(users).sum();
    }
    if (lane == LANES) {
      Circuit circuit = planned.joint().orElseThrow().circuit();
      words = circuit.evaluate(prg.nextLongs(circuit.inputs()));
      lane = 0;
    }
    long value = 0;
    for (int bit = 0; bit < Long.SIZE; bit++) {
      value |= (words[Math.min(bit, words.length - 1)] >>> lane & 1) << bit;
    }
    lane++;
    TailSampler tails = new TailSampler(planned.joint().orElseThrow());
    return value
        + LongStream.generate(() -> tails.draw(prg)).limit(planned.plan().contributors()).sum();
  }
}
