package dev.antiphon.simulator.internal.audit;

/**
 * An event that is hoped to be likelier under one input than under the other.
 *
 * @param attack whose score it looks at
 * @param cut where it cuts that score
 * @param above whether the event is a score above the cut, which speaks for the moved input, or a
 *     score at or below it, which speaks for the other
 * @param merit how good it looked when it was picked
 */
record Threshold(int attack, double cut, boolean above, double merit) {
  /** Wide margins, so that a tail with a few lucky views is not picked. */
  private static final double Z = 4;

  /** Judges an event by how often the favoured input and the other gave it, out of so many. */
  @FunctionalInterface
  interface Merit {
    double of(double favoured, double other, double views);
  }

  /** Returns about the bound that an event would give, as a ratio, by Wilson's interval. */
  static double ratio(double favoured, double other, double views, double delta) {
    return (wilson(favoured, views, -Z) - delta * views) / wilson(other, views, Z);
  }

  static double advantage(double favoured, double other, double views) {
    return (favoured - other) / views;
  }

  /** Tries every cut of every attack. Each row holds one attack's sorted scores. */
  static Threshold best(double[][] unmoved, double[][] moved, Merit merit) {
    Threshold best = new Threshold(0, 0, true, Double.NEGATIVE_INFINITY);
    for (int attack = 0; attack < unmoved.length; attack++) {
      double[] zeros = unmoved[attack];
      double[] ones = moved[attack];
      int views = zeros.length;
      int i = 0;
      int j = 0;
      while (i < views && j < views) {
        double cut = Math.min(zeros[i], ones[j]);
        while (i < views && zeros[i] <= cut) {
          i++;
        }
        while (j < views && ones[j] <= cut) {
          j++;
        }
        best = best.or(attack, cut, true, merit.of(views - j, views - i, views));
        best = best.or(attack, cut, false, merit.of(i, j, views));
      }
    }
    return best;
  }

  boolean holds(double[] scores) {
    return (scores[attack] > cut) == above;
  }

  private Threshold or(int otherAttack, double otherCut, boolean otherAbove, double otherMerit) {
    return otherMerit > merit ? new Threshold(otherAttack, otherCut, otherAbove, otherMerit) : this;
  }

  private static double wilson(double hits, double views, double z) {
    return hits + z * z / 2 + z * Math.sqrt(hits * (views - hits) / views + z * z / 4);
  }
}
