package dev.antiphon.simulator.internal.audit;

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
  private final Views views;
  private final Attacks attacks;
  private final long move;

  public Auditor(Game game, Views views) {
    this.game = game;
    this.views = views;
    move = views.unit() / game.dimension();
    attacks = new Attacks(game, views.unit(), move);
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
    Threshold event = Threshold.best(unmoved, moved, Threshold::ratio);
    Threshold guess = Threshold.best(unmoved, moved, Threshold::advantage);

    long favoured = 0;
    long other = 0;
    long right = 0;
    for (long i = 0; i < 2 * samples; i++) {
      boolean hasMoved = i % 2 == 0;
      double[] scores = scores(hasMoved, errors);
      if (event.holds(scores) && hasMoved == event.above()) {
        favoured++;
      } else if (event.holds(scores)) {
        other++;
      }
      right += guess.holds(scores) == (hasMoved == guess.above()) ? 1 : 0;
    }

    return new Verdict(
        Verdict.bound(favoured, other, samples, confidence),
        attacks.name(event.attack()),
        favoured,
        other,
        right / (2.0 * samples));
  }

  private double[][] sortedScores(boolean hasMoved, int count, DoubleConsumer errors) {
    double[][] byAttack = new double[attacks.count()][count];
    for (int i = 0; i < count; i++) {
      double[] scores = scores(hasMoved, errors);
      for (int attack = 0; attack < scores.length; attack++) {
        byAttack[attack][i] = scores[attack];
      }
    }
    Stream.of(byAttack).forEach(Arrays::sort);
    return byAttack;
  }

  private double[] scores(boolean hasMoved, DoubleConsumer errors) {
    double[] scores = new double[attacks.count()];
    long input = hasMoved ? move : 0;
    for (int coordinate = 0; coordinate < game.dimension(); coordinate++) {
      View view = views.next();
      view.reports()[game.target()] += input;
      double error = attacks.score(view, scores) - (double) input / views.unit();
      errors.accept(error * game.setting().sensitivity());
    }
    return scores;
  }
}
