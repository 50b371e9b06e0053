package dev.antiphon.simulator.internal.audit;

import dev.antiphon.protocol.noise.HourglassPlan;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.plan.NoiseModel;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.Fault;
import dev.antiphon.simulator.model.Setting;
import java.util.List;
import java.util.function.DoubleConsumer;

/**
 * The scores of a sum and its count, to which the target adds one row. The row is half the
 * sensitivity, so it sometimes changes the staircase's level and sometimes does not: both halves of
 * the hourglass's argument are attacked.
 */
final class HourglassScores implements Scores {
  private static final long PERIOD = 1L << NoisePlan.GRID_BITS;
  private static final long SUM_MOVE = PERIOD / 2;
  private static final long COUNT_MOVE = 2;
  private static final List<String> SCORES =
      List.of("hourglass likelihood", "likelihood under independent noises", "size");

  private final Game game;
  private final PlannedViews views;
  private final long narrowPoints;
  private final ClearSampler sampler;

  HourglassScores(Game game, NoiseModel ring, Seeded random) {
    this.game = game;
    views = new PlannedViews(game, ring, random);
    Setting setting = game.setting();
    narrowPoints =
        NoisePlan.narrowSteps(
            setting.epsilon(), setting.sensitivity(), setting.loss(), NoisePlan.GRID_BITS);
    HourglassPlan plan = HourglassPlan.of(setting.epsilon(), NoisePlan.GRID_BITS, narrowPoints);
    sampler = new ClearSampler(plan.circuit(), plan.weights(), random);
  }

  @Override
  public int count() {
    return View.ESTIMATES.size() * SCORES.size();
  }

  @Override
  public String name(int attack) {
    return View.ESTIMATES.get(attack / SCORES.size())
        + ", by its "
        + SCORES.get(attack % SCORES.size());
  }

  @Override
  public double[] next(boolean hasMoved, DoubleConsumer errors) {
    long[] noise = sampler.next();
    if (game.fault() == Fault.INDEPENDENT_COUNT) {
      noise[1] -= 2 * level(noise[0]);
    }
    errors.accept(game.setting().sensitivity() * (double) noise[0] / PERIOD);
    long[] sums = estimates(noise[0], hasMoved ? SUM_MOVE : 0);
    long[] counts = estimates(noise[1], hasMoved ? COUNT_MOVE : 0);
    double[] scores = new double[count()];
    int attack = 0;
    for (int i = 0; i < sums.length; i++) {
      for (int tie = 1; tie >= 0; tie--) {
        scores[attack++] =
            (double)
                (drops(sums[i], counts[i], tie)
                    - drops(sums[i] - SUM_MOVE, counts[i] - COUNT_MOVE, tie));
      }
      scores[attack++] = (double) sums[i] / SUM_MOVE + (double) counts[i] / COUNT_MOVE;
    }
    return scores;
  }

  private long[] estimates(long noise, long input) {
    View view = views.around(noise, null);
    view.reports()[game.target()] += input;
    return view.estimates(game.target());
  }

  /** Returns how many factors of e^-epsilon a noise has, if the count holds so many levels. */
  private long drops(long sum, long count, int tie) {
    long level = level(sum);
    return Math.abs(level) + Math.abs(Math.floorDiv(count + 1, 2) - tie * level);
  }

  /** The staircase is symmetric about -1/2. */
  private long level(long noise) {
    return noise < 0 ? -level(~noise) : noise / PERIOD + (noise % PERIOD < narrowPoints ? 0 : 1);
  }
}
