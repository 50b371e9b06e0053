package dev.antiphon.protocol.round;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Learns to guess a secret bit from views, on half of them, and is scored on the other half. It
 * tries every single bit of a view, a constant among them, and every XOR of its short messages'
 * bits.
 */
final class Guesser {
  /** All that was seen in one run; {@code brief} repeats the part that is short enough to solve. */
  record View(BitSet all, BitSet brief, boolean secret) {}

  private Guesser() {}

  /** Returns the better of the two strategies' shares of right guesses. */
  static double score(List<View> views) {
    List<View> training = views.subList(0, views.size() / 2);
    List<View> exam = views.subList(views.size() / 2, views.size());
    return Stream.of(bestBit(training), bestXor(training))
            .mapToDouble(
                guess -> exam.stream().filter(view -> guess.test(view) == view.secret()).count())
            .max()
            .orElseThrow()
        / exam.size();
  }

  private static Predicate<View> bestBit(List<View> training) {
    int[] lean =
        new int[training.stream().mapToInt(view -> view.all().length()).max().orElse(0) + 1];
    int prior = 0;
    for (View view : training) {
      int sign = view.secret() ? 1 : -1;
      prior += sign;
      view.all().stream().forEach(bit -> lean[bit] += 2 * sign);
    }
    int best = 0;
    for (int bit = 0; bit < lean.length; bit++) {
      best = Math.abs(lean[bit] - prior) > Math.abs(lean[best] - prior) ? bit : best;
    }
    int chosen = best;
    boolean agrees = lean[best] > prior;
    return view -> view.all().get(chosen) == agrees;
  }

  /** Gaussian elimination over GF(2), with the secret in bit 0 and a constant in bit 1. */
  private static Predicate<View> bestXor(List<View> training) {
    Map<Integer, BitSet> pivots = new HashMap<>();
    for (View view : training) {
      BitSet row = reduce(view, view.secret(), pivots);
      if (row.length() > 1) {
        pivots.put(row.length() - 1, row);
      }
    }
    return view -> reduce(view, false, pivots).get(0);
  }

  private static BitSet reduce(View view, boolean secret, Map<Integer, BitSet> pivots) {
    BitSet row = new BitSet();
    view.brief().stream().forEach(bit -> row.set(bit + 2));
    row.set(0, secret);
    row.set(1);
    while (pivots.containsKey(row.length() - 1)) {
      row.xor(pivots.get(row.length() - 1));
    }
    return row;
  }
}
