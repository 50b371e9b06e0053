package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;
import java.util.List;

/** A public table from numbers to whole numbers. Every search takes the same comparisons. */
public final class Lookup {
  /** The answer that stands for NULL. */
  public static final int NONE = -1;

  private final double[] highs;
  private final double[] lows;
  private final int[] answers;

  /**
   * @param edges at least one, in rising order. Of equal edges the first is found
   * @param answers for what lies below the first edge, on it, above it, on the second, and so on
   */
  public Lookup(List<Pair> edges, int[] answers) {
    if (edges.isEmpty() || answers.length != 2 * edges.size() + 1) {
      throw new IllegalStateException("a table needs an answer on each edge and on both sides");
    }
    highs = edges.stream().mapToDouble(Pair::high).toArray();
    lows = edges.stream().mapToDouble(Pair::low).toArray();
    this.answers = answers.clone();
  }

  int edges() {
    return highs.length;
  }

  long bytes() {
    return 3L * Long.BYTES * edges();
  }

  void find(Lanes values, Lanes out, int[] places, int rows) {
    Arrays.fill(places, 0, rows, 0);
    for (int left = edges(); left > 1; left -= left / 2) {
      int half = left / 2;
      for (int i = 0; i < rows; i++) {
        int edge = places[i] + half - 1;
        places[i] += half & (int) Masks.isPositive(values.minus(i, highs[edge], lows[edge]));
      }
    }
    for (int i = 0; i < rows; i++) {
      double beyond = values.minus(i, highs[places[i]], lows[places[i]]);
      int side = (int) (Masks.isPositive(-beyond) - Masks.isPositive(beyond));
      int answer = answers[2 * places[i] + 1 + side];
      out.set(i, answer, 0, values.known[i] * (1 + (answer >> 31)));
    }
  }
}
