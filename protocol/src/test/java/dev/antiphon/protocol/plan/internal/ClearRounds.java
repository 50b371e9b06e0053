package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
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

  private final Recipe recipe;
  private final int users;
  private final long rows;
  private final long[] exact;
  private final Accuracy accuracy;
  private final Prg prg = new Prg(new byte[Prg.SEED_BYTES]);
  private long[] words = {};
  private int lane = LANES;

  ClearRounds(Query query, List<UserData> data, int collusion) {
    users = data.size();
    recipe = Recipe.of(query, users, collusion);
    rows = data.stream().mapToLong(UserData::rows).sum();
    accuracy = recipe.accuracy(query.loss(), rows);
    exact = new long[recipe.dimension()];
    for (UserData user : data) {
      long[] steps = user.tally(query.statistic()).encode();
      Arrays.setAll(exact, i -> exact[i] + steps[i]);
    }
  }

  /** Returns a result whose noise is {@code scale} times as wide as planned. */
  Result next(double scale) {
    long[] sum = new long[exact.length];
    Arrays.setAll(sum, i -> recipe.multiplier() * (exact[i] + Math.round(scale * noise())));
    return recipe.result(sum, rows, accuracy);
  }

  private long noise() {
    if (recipe.divisible().isPresent()) {
      DivisibleSampler sampler = new DivisibleSampler(recipe.divisible().get());
      return LongStream.generate(() -> sampler.draw(prg)).limit(users).sum();
    }
    if (lane == LANES) {
      Circuit circuit = recipe.joint().orElseThrow().circuit();
      words = circuit.evaluate(prg.nextLongs(circuit.inputs()));
      lane = 0;
    }
    long value = 0;
    for (int bit = 0; bit < Long.SIZE; bit++) {
      value |= (words[Math.min(bit, words.length - 1)] >>> lane & 1) << bit;
    }
    lane++;
    TailSampler tails = new TailSampler(recipe.joint().orElseThrow());
    return value + LongStream.generate(() -> tails.draw(prg)).limit(recipe.contributors()).sum();
  }
}
