package dev.antiphon.simulator.internal.audit;

import java.util.function.DoubleConsumer;

/** The scores of a sum, or of a vector of sums over which the move is spread evenly. */
final class SumScores implements Scores {
  private final Game game;
  private final Views views;
  private final Attacks attacks;
  private final long move;

  SumScores(Game game, Views views) {
    this.game = game;
    this.views = views;
    move = game.move(views.unit());
    attacks = new Attacks(game, views.unit(), move);
  }

  @Override
  public int count() {
    return attacks.count();
  }

  @Override
  public String name(int attack) {
    return attacks.name(attack);
  }

  @Override
  public double[] next(boolean hasMoved, DoubleConsumer errors) {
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
