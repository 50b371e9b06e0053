package dev.antiphon.simulator.internal.audit;

/**
 * What an attack achieved on views that had no part in choosing it.
 *
 * @param lowerBound epsilon is at least this, at the confidence asked for
 * @param attack the attack, in words
 * @param favoured how many views of the input that the event speaks for were in the event
 * @param other how many views of the other input were
 * @param guessed the share of all views whose input the best guess got right
 */
public record Verdict(double lowerBound, String attack, long favoured, long other, double guessed) {
  /** Returns the bound from two counts. Each of the two binomial bounds takes half of the risk. */
  public static double bound(
      long favoured, long other, long views, double confidence, double delta) {
    double tail = (1 - confidence) / 2;
    double atLeast = Math.max(0, Interval.exact(favoured, views, tail).low() - delta);
    return Math.max(0, StrictMath.log(atLeast / Interval.exact(other, views, tail).high()));
  }

  /** Returns the largest share of two equally likely inputs that epsilon-DP lets anyone guess. */
  public static double guessLimit(double epsilon, double delta) {
    return delta + (1 - delta) / (1 + StrictMath.exp(-epsilon));
  }
}
