package dev.antiphon.simulator.internal.audit;

import java.util.function.DoubleConsumer;

/** What a family of attacks makes of fresh views. A score is larger when the input has moved. */
interface Scores {
  int count();

  /** Returns an attack in words. */
  String name(int attack);

  /** Draws a view of one input, reports the error in each sum, and returns every attack's score. */
  double[] next(boolean hasMoved, DoubleConsumer errors);
}
