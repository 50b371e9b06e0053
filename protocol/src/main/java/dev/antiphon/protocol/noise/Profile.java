package dev.antiphon.protocol.noise;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * A {@link FoldedLoss} as a piecewise cubic, which is cheap to integrate and to sum over a grid.
 *
 * <p>At a large epsilon the whole cost comes from a sliver near zero. So a piece's misfit is
 * weighed against the integral up to that piece, not against the integral over the period.
 */
final class Profile {
  private static final double TOLERANCE = 1e-10;

  /**
   * A cubic that rises further than this loses its smallest values to rounding, even if it fits.
   */
  private static final double FIRST_PIECE_RISE = 1000;

  /** Narrower than {@code exp(-30)}, below which a sliver cannot hold most of the mass. */
  private static final double NARROWEST_FIRST_PIECE = 1e-15;

  /** A loss with thousands of jumps stops at these limits, with the worst pieces split first. */
  private static final int EVALUATIONS = 60_000_000;

  private static final int EVALUATIONS_A_SPLIT = 11;
  private static final int FEWEST_SPLITS = 24;
  private static final int MOST_SPLITS = 50_000;

  private final FoldedLoss folded;
  private final double floor;
  private final CubicPiece[] pieces;
  private final double[] starts;
  private final double[] integrals;

  Profile(FoldedLoss folded) {
    this.folded = folded;
    floor = folded.at(0);
    PriorityQueue<CubicPiece> queue =
        new PriorityQueue<>(Comparator.comparingDouble(this::relativeMisfit).reversed());
    CubicPiece first = new CubicPiece(folded::at, 0, 1, floor, folded.at(1), 0);
    while (first.at(first.to) > FIRST_PIECE_RISE * floor && first.to > NARROWEST_FIRST_PIECE) {
      CubicPiece[] halves = first.halves(folded::at);
      first = halves[0];
      queue.add(halves[1]);
    }
    queue.add(first);
    int affordable = EVALUATIONS / EVALUATIONS_A_SPLIT / folded.terms();
    int splits = Math.max(FEWEST_SPLITS, Math.min(MOST_SPLITS, affordable));
    while (queue.size() <= splits && relativeMisfit(queue.element()) > TOLERANCE) {
      queue.addAll(Arrays.asList(queue.remove().halves(folded::at)));
    }

    pieces = queue.toArray(new CubicPiece[0]);
    Arrays.sort(pieces, Comparator.comparingDouble(piece -> piece.from));
    starts = new double[pieces.length];
    integrals = new double[pieces.length + 1];
    for (int i = 0; i < pieces.length; i++) {
      starts[i] = pieces[i].from;
      integrals[i + 1] = integrals[i] + pieces[i].integral(pieces[i].to);
    }
  }

  double at(double place) {
    return pieces[index(place)].at(place);
  }

  /** Returns the integral from 0 to {@code end}. */
  double integral(double end) {
    int i = index(end);
    return integrals[i] + pieces[i].integral(end);
  }

  /** Returns the mean over a period's grid points in {@code [from, to)}, each plus a half. */
  double gridMean(long from, long to, long periodPoints) {
    double pointSize = 1.0 / (double) periodPoints;
    double sum = 0;
    for (CubicPiece piece : pieces) {
      double first = Math.max((double) from, Math.ceil(piece.from / pointSize - 0.5));
      double points = Math.min((double) to, Math.ceil(piece.to / pointSize - 0.5)) - first;
      double centre = (first + points / 2) * pointSize;
      if (points == 1) {
        // The loss may jump at this very point.
        sum += folded.at(centre);
      } else if (points > 1) {
        sum += points * piece.mean(centre, pointSize * Math.sqrt((points * points - 1) / 12));
      }
    }
    return sum / (double) (to - from);
  }

  private double relativeMisfit(CubicPiece piece) {
    double scale = piece.through() + floor + Math.abs(folded.atZero()) * piece.to;
    return piece.misfit / Math.max(scale, Double.MIN_NORMAL);
  }

  private int index(double place) {
    int found = Arrays.binarySearch(starts, Math.abs(place));
    return found >= 0 ? found : -found - 2;
  }
}
