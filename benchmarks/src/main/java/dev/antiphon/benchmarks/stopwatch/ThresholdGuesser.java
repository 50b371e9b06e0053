package dev.antiphon.benchmarks.stopwatch;

import java.util.List;

/** Guesses table A on one side of a threshold, and table B on the other. */
record ThresholdGuesser(double threshold, boolean aIsAbove) {
  /** One feature of one trial, and which table the node had. */
  record Reading(double value, boolean isA) {}

  /** Returns the guesser that is right most often; of equals, the one in the widest gap. */
  static ThresholdGuesser fit(List<Reading> readings) {
    double[] values = readings.stream().mapToDouble(Reading::value).sorted().toArray();
    ThresholdGuesser best = new ThresholdGuesser(values[0], true);
    int most = 0;
    double widest = 0;
    for (int i = 1; i < values.length; i++) {
      double gap = values[i] - values[i - 1];
      for (boolean above : new boolean[] {true, false}) {
        ThresholdGuesser guesser = new ThresholdGuesser(values[i] - gap / 2, above);
        int right = guesser.right(readings);
        if (right > most || (right == most && gap > widest)) {
          best = guesser;
          most = right;
          widest = gap;
        }
      }
    }
    return best;
  }

  /** Returns how many of these it guesses right. */
  int right(List<Reading> readings) {
    return (int) readings.stream().filter(one -> guessesA(one.value()) == one.isA()).count();
  }

  private boolean guessesA(double value) {
    return aIsAbove ? value > threshold : value <= threshold;
  }

  /** Returns the chance that a fair coin gets this many guesses right, or more. */
  static double pValue(int right, int guesses) {
    double logChance = -guesses * Math.log(2);
    double tail = 0;
    for (int wrong = 0; wrong <= guesses - right; wrong++) {
      tail += Math.exp(logChance);
      logChance += Math.log((double) (guesses - wrong) / (wrong + 1));
    }
    return Math.min(1, tail);
  }
}
