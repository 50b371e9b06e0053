package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A public table from numbers to whole numbers. Every search in one takes the same operations. */
public abstract sealed class Lookup permits EdgeLookup, HashLookup {
  /** The answer that stands for NULL. */
  public static final int NONE = -1;

  /**
   * Returns a table of ranges.
   *
   * @param edges at least one, in rising order. Of equal edges the first is found
   * @param answers for what lies below the first edge, on it, above it, on the second, and so on
   */
  public static Lookup ofEdges(List<Pair> edges, int[] answers) {
    return new EdgeLookup(edges, answers);
  }

  /** Takes a sorted map of at least one key. Any other value gives NULL. */
  public static Lookup ofKeys(Map<Pair, Integer> sorted) {
    return HashLookup.of(sorted).orElseGet(() -> asEdges(sorted));
  }

  private static Lookup asEdges(Map<Pair, Integer> sorted) {
    int[] answers = new int[2 * sorted.size() + 1];
    Arrays.fill(answers, NONE);
    int edge = 0;
    for (int answer : sorted.values()) {
      answers[2 * edge++ + 1] = answer;
    }
    return ofEdges(List.copyOf(sorted.keySet()), answers);
  }

  abstract long bytes();

  /** {@code room} is overwritten. */
  abstract void find(Lanes values, Lanes out, int[] room, int rows);

  static void answer(int answer, Lanes values, Lanes out, int i) {
    out.high[i] = answer;
    out.known[i] = Masks.pick(answer >> 31, 0, values.known[i]);
  }
}
