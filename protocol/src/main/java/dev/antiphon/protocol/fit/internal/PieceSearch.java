package dev.antiphon.protocol.fit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Cuts time into pieces with about equally many events, whatever its bounds. A round counts the
 * events in each piece, as the scores of a model that expects none.
 */
final class PieceSearch {
  private static final int MOST_ROUNDS = 4;
  private static final int SHARE = 15;
  private static final Probe.Division DIVISION = new Probe.Division(0.001, 0.001, 0.1, 0.001);

  private final int pieces;
  private final int size;

  /** From 0 to 1. */
  private double[] edges;

  private double events = 1;
  private int rounds;
  private boolean even;

  PieceSearch(int pieces, int size) {
    this.pieces = pieces;
    this.size = size;
    edges = IntStream.rangeClosed(0, pieces).mapToDouble(edge -> (double) edge / pieces).toArray();
  }

  boolean isDone() {
    return even || rounds == MOST_ROUNDS;
  }

  List<Double> cuts() {
    return Arrays.stream(edges, 1, pieces).boxed().toList();
  }

  /** Returns the coefficient of a piece. The first one's is the intercept. */
  int place(int piece) {
    return piece == 0 ? 0 : size - pieces + piece;
  }

  Probe probe() {
    rounds++;
    SimpleMatrix at = new SimpleMatrix(size, 1);
    at.set(0, -100);
    return new Probe(at, frame(1, 0x1p-20), 1.001, 1, SHARE, DIVISION);
  }

  /** Returns a frame in which each piece has a coordinate to itself. */
  SimpleMatrix frame(double ofPieces, double ofTerms) {
    SimpleMatrix frame = SimpleMatrix.identity(size).scale(ofTerms);
    for (int piece = 0; piece < pieces; piece++) {
      frame.set(place(piece), 0, -ofPieces);
      frame.set(place(piece), place(piece), ofPieces);
    }
    return frame;
  }

  void take(Observation found) {
    double noise = found.score().noise();
    double[] counts =
        IntStream.range(0, pieces)
            .mapToDouble(piece -> found.score().totals().get(place(piece)))
            .toArray();
    double[] below = new double[pieces + 1];
    Arrays.setAll(
        below,
        i ->
            i == 0
                ? 0
                : below[i - 1] + (counts[i - 1] > 1.5 * noise ? counts[i - 1] : 0) + noise / 50);
    events = Math.max(below[pieces], noise);
    double mean = below[pieces] / pieces;
    even =
        Arrays.stream(counts)
            .allMatch(count -> count < 2 * mean + noise && count > 0.4 * mean - noise);
    double[] next = edges.clone();
    for (int cut = 1, piece = 0; cut < pieces; cut++) {
      while (below[piece + 1] < cut * mean) {
        piece++;
      }
      double fraction = (cut * mean - below[piece]) / (below[piece + 1] - below[piece]);
      next[cut] = edges[piece] + fraction * width(piece);
    }
    edges = next;
  }

  /** Returns the share of so many rows that have an event. */
  double risk(double rows) {
    return Math.min(0.95, events / rows);
  }

  /** Returns the coefficients of a baseline that gives those events, as if nobody were censored. */
  SimpleMatrix start(double rows) {
    SimpleMatrix start = new SimpleMatrix(size, 1);
    double each = risk(rows) / pieces;
    for (int piece = 0; piece < pieces; piece++) {
      start.set(
          place(piece),
          StrictMath.log(each / width(piece) / (1 - each * (piece + 0.5))) - start.get(0));
    }
    return start;
  }

  /** The last piece runs to the bound, which may lie far beyond its events. */
  private double width(int piece) {
    double width = edges[piece + 1] - edges[piece];
    return piece > 0 && piece == pieces - 1
        ? Math.min(width, 2 * (edges[piece] - edges[piece - 1]))
        : width;
  }
}
