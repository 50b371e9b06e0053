package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** A binary search that takes every row down one level at a time. */
final class EdgeLookup extends Lookup {
  /** The two doubles of each edge, side by side. */
  private final double[] edges;

  private final int[] answers;

  EdgeLookup(List<Pair> edges, int[] answers) {
    if (edges.isEmpty() || answers.length != 2 * edges.size() + 1) {
      throw new IllegalStateException("a table needs an answer on each edge and on both sides");
    }
    this.edges =
        edges.stream().flatMapToDouble(edge -> DoubleStream.of(edge.high(), edge.low())).toArray();
    this.answers = answers.clone();
  }

  @Override
  long bytes() {
    return (long) (Long.BYTES + Integer.BYTES) * edges.length;
  }

  @Override
  void find(Lanes values, Lanes out, int[] places, int rows) {
    Arrays.fill(places, 0, rows, 0);
    for (int left = edges.length / 2; left > 1; left -= left / 2) {
      int half = left / 2 * 2;
      for (int i = 0; i < rows; i++) {
        int edge = places[i] + half - 2;
        places[i] += half & (int) Masks.isPositive(values.minus(i, edges[edge], edges[edge + 1]));
      }
    }
    for (int i = 0; i < rows; i++) {
      double beyond = values.minus(i, edges[places[i]], edges[places[i] + 1]);
      int side = (int) (Masks.isPositive(-beyond) - Masks.isPositive(beyond));
      answer(answers[places[i] + 1 + side], values, out, i);
    }
  }
}
