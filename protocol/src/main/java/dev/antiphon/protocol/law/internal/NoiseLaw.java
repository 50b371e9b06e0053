package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Staircase;
import java.util.OptionalDouble;
import java.util.function.ToLongFunction;

/**
 * The aggregate noise that hides one step. Building a law certifies it, in exact arithmetic. A new
 * law is one class, and a line in {@link LawChoice}.
 */
public interface NoiseLaw {
  /** Returns an upper bound on the epsilon of one step. */
  double certifiedEpsilon();

  /** Returns a bound on the logarithm of one step's delta, or nothing if the law is pure. */
  OptionalDouble log2Delta();

  /**
   * Returns the exact sampler of what one user adds by itself: each contributor under a {@link
   * JointLaw}, and otherwise every user. Its time gives away what it draws.
   */
  ToLongFunction<Prg> localDraw();

  // Privacy rests on nothing below. It is what the reader of a total is told.

  String name();

  /** Returns what to add to a total so that its noise is symmetric about zero. */
  double offset();

  /** Returns the half-width of the noise: in rows for counts, otherwise in grid points. */
  long halfWidth(double confidence);

  /** Returns a size, in grid points, that the noise passes with probability 2^-128 at most. */
  long maxMagnitude();

  double cost(Loss loss, double sensitivity);

  /** Returns the cost of a trusted curator who spends this much on a step. */
  default double curatorCost(Epsilon epsilon, Loss loss, double sensitivity) {
    return Staircase.optimum(epsilon, sensitivity, loss).cost();
  }

  /** Returns the logarithm of the mean of {@code exp(t x)}, for its tails {@code x} in periods. */
  default double tailsLogMoment(double t) {
    return 0;
  }
}
