package dev.antiphon.simulator.internal.audit;

import dev.antiphon.simulator.internal.random.Seeded;
import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * Picks one event on a first set of views and counts it on a second. Under epsilon-DP the event's
 * two probabilities differ by a factor of at most {@code exp(epsilon)}, so exact bounds on them
 * bound epsilon from below, however many events were tried on the first set.
 */
public final class Auditor {
  /** The most views of each input that are kept in memory to pick the event. */
  private static final int MAX_PICKING = 100_000;

  private final Game game;
  private final Scores attacks;

  public Auditor(Game game, Views views) {
    this(game, new SumScores(game, views));
  }

  private Auditor(Game game, Scores attacks) {
    this.game = game;
    this.attacks = attacks;
  }

  /** Returns an auditor of the noise that a sum and its count share under ring. */
  public static Auditor ofHourglass(Game game, Seeded random) {
    return new Auditor(game, new HourglassScores(game, game.plans().model(), random));
  }

  /** Returns how many errors {@link #run} reports, for a progress bar. */
  public long coordinates(long samples) {
    return 2 * (Math.min(samples, MAX_PICKING) + samples) * game.dimension();
  }

  /** Counts so many views of each input, and reports the error in every sum that was drawn. */
  public Verdict run(long samples, double confidence, DoubleConsumer errors) {
    int picking = (int) Math.min(samples, MAX_PICKING);
    double[][] unmoved = sortedScores(false, picking, errors);
    double[][] moved = sortedScores(true, picking, errors);
    double delta = game.delta();
    Threshold event =
        Threshold.best(
            unmoved, moved, (hits, misses, views) -> Threshold.ratio(hits, misses, views, delta));
    Threshold guess = Threshold.best(unmoved, moved, Threshold::advantage);

    long favoured = 0;
    long other = 0;
    long right = 0;
    for (long i = 0; i < 2 * samples; i++) {
      boolean hasMoved = i % 2 == 0;
      double[] scores = attacks.next(hasMoved, errors);
      if (event.holds(scores) && hasMoved == event.above()) {
        favoured++;
      } else if (event.holds(scores)) {
        other++;
      }
      right += guess.holds(scores) == (hasMoved == guess.above()) ? 1 : 0;
    }

    return new Verdict(
        Verdict.bound(favoured, other, samples, confidence, delta),
        attacks.name(event.attack()),
        favoured,
        other,
        right / (2.0 * samples));
  }

  private double[][] sortedScores(boolean hasMoved, int count, DoubleConsumer errors) {
    double[][] byAttack = new double[attacks.count()][count];
    for (int i = 0; i < count; i++) {
      double[] scores = attacks.next(hasMoved, errors);
      for (int attack = 0; attack < scores.length; attack++) {
        byAttack[attack][i] = scores[attack];
      }
    }
    Stream.of(byAttack).forEach(Arrays::sort);
    return byAttack;
  }
}
