package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.compile.internal.CompiledStatistic;
import dev.antiphon.protocol.law.internal.LawChoice;
import dev.antiphon.protocol.law.internal.NoiseLaw;
import dev.antiphon.protocol.law.internal.PartRun;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.law.internal.StaircaseNoise;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Shapes each staircase for a loss, and weighs its circuit's gates against the cost of its tails.
 */
public final class NoiseShape {
  private static final double SQUARED_EXCESS = 0.0005;
  private static final double OTHER_EXCESS = 0.001;

  /** What tails may add to a plan that is already near that bound, or past it. */
  private static final double TAILS_EXCESS = 0.0001;

  /** The greatest chance of a tail in a sample. A longer sum is not worth trying. */
  private static final double RARE = 0.001;

  private final Query query;
  private final Price price;
  private final List<PartRun> runs;
  private final double[] sensitivities;
  private final List<Long> narrowSteps;

  public NoiseShape(Query query, CompiledStatistic compiled) {
    this.query = query;
    price = Price.of(query.epsilon(), query.delta());
    runs = PartRun.of(compiled.program(), price, query.mechanism());
    sensitivities = compiled.readout().sensitivities(runs);
    narrowSteps = IntStream.range(0, runs.size()).mapToObj(this::narrowSteps).toList();
  }

  /** Returns the query as the users get it. */
  public ShapedQuery shaped() {
    return new ShapedQuery(
        query.statistic(),
        query.epsilon(),
        query.mechanism(),
        narrowSteps,
        price.delta(),
        price.mu());
  }

  /** Returns for each run the size of the shortest core that serves the loss among so many. */
  public List<Integer> periodBits(int users, int collusion) {
    RoundPlan.requireUsers(users, collusion);
    return IntStream.range(0, runs.size())
        .mapToObj(run -> periodBits(run, users, collusion))
        .toList();
  }

  private long narrowSteps(int run) {
    Part.Kind kind = runs.get(run).first().kind();
    if (query.mechanism() instanceof Mechanism.Divisible
        || kind == Part.Kind.L1
        || price.gaussian().isPresent()) {
      return 0;
    } else if (kind == Part.Kind.COUNT) {
      return 1;
    }
    long best =
        NoisePlan.narrowSteps(
            runs.get(run).stepEpsilon0(), sensitivities[run], query.loss(), NoisePlan.GRID_BITS);
    // A sum tells its count how many low stairs it has passed, so it needs one in each period.
    return kind == Part.Kind.SUM_AND_COUNT ? Math.min(best, Grid.POINTS - Grid.POINTS / 128) : best;
  }

  /** Returns the fewest period bits that keep the cost near the optimum, or else no tails. */
  private int periodBits(int index, int users, int collusion) {
    PartRun run = runs.get(index);
    IntFunction<NoiseLaw> laws =
        bits ->
            LawChoice.of(run, query.mechanism(), narrowSteps.get(index), bits, users, collusion);
    if (price.gaussian().isPresent()
        || !(laws.apply(TailedPlan.NO_TAILS) instanceof StaircaseNoise uncut)) {
      return TailedPlan.NO_TAILS;
    }
    Loss loss = query.loss();
    double sensitivity = sensitivities[index];
    int contributors = RoundPlan.contributors(collusion);
    double floor = loss.of(0);
    double excess = loss.equals(Loss.squared()) ? SQUARED_EXCESS : OTHER_EXCESS;
    double allowed =
        Math.max(
            (1 + excess) * (uncut.curatorCost(run.stepEpsilon0(), loss, sensitivity) - floor),
            (1 + TAILS_EXCESS) * (uncut.cost(loss, sensitivity) - floor));
    int most = Long.numberOfTrailingZeros(uncut.whole().maxMagnitude() / run.first().stepPoints());
    for (int bits = 1; bits <= most; bits++) {
      Optional<TailedPlan> plan = TailedPlan.of(uncut.whole(), bits, contributors);
      if (plan.isPresent()
          && contributors * ratio(plan.get()) <= RARE
          && cost(laws.apply(bits), loss, sensitivity) - floor <= allowed) {
        return bits;
      }
    }
    return TailedPlan.NO_TAILS;
  }

  private static double ratio(TailedPlan plan) {
    return Math.scalb(plan.ratioNumerator().doubleValue(), -plan.ratioBits());
  }

  private static double cost(NoiseLaw law, Loss loss, double sensitivity) {
    try {
      return law.cost(loss, sensitivity);
    } catch (IllegalArgumentException growsTooFastForTheseTails) {
      return Double.POSITIVE_INFINITY;
    }
  }
}
