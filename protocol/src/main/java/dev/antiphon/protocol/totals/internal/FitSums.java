package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;

/**
 * Adds up a {@link FitPart}. Floating point only proposes a vector: it is rounded, its squares are
 * added as integers, and it is masked to zero unless they fit what its person has left.
 */
final class FitSums implements Part.Adder {
  /** No entry of a vector that fits is greater. */
  private static final long MOST = 1L << (Long.numberOfTrailingZeros(Grid.PERIOD) / 2);

  /** Keeps a proposal under its limit by more than doubles round. */
  private static final double JUST_UNDER = 1 - 0x1p-40;

  private final FitPart part;
  private final FitPoint.Limits limits;
  private final FitRows proposed;
  private final int size;

  /** The vectors in hand, by coordinate. */
  private final long[][] vectors;

  /**
   * For each row: what its vector is multiplied by, its sum of squares, and the most that may be.
   */
  private final double[] scales;

  private final long[] squares;
  private final long[] room;
  private final double[] coordinate;

  /** What the person in hand has so far. */
  private final double[] score;

  private long counts;
  private long informationLeft;

  FitSums(FitPart part, int rows) {
    if (rows > Long.MAX_VALUE / 2 / Grid.PERIOD + 1) {
      throw new IllegalStateException("a block's totals could wrap");
    }
    this.part = part;
    limits = part.point.limits();
    proposed = new FitRows(part, rows);
    size = part.size;
    vectors = new long[size][rows];
    scales = new double[rows];
    squares = new long[rows];
    room = new long[rows];
    coordinate = new double[rows];
    score = new double[size];
  }

  @Override
  public void add(RowBlock block, Sums sums, int start) {
    proposed.evaluate(block);
    addInformation(block, sums, start + size);
    addScores(block, sums, start, start + size + size * size);
  }

  /** A person's rows use up its limit in their order, which is random. */
  private void addInformation(RowBlock block, Sums sums, int start) {
    double radius = part.point.factorRadius();
    for (int i = 0; i < block.rows; i++) {
      double share = Masks.within(proposed.squares[i] / (radius * radius), 0x1p-60, 1);
      informationLeft = Masks.select(block.starts[i], limits.information(), informationLeft);
      room[i] =
          Masks.clamp((long) (share * (double) limits.information()), 0, informationLeft)
              & block.counted[i];
      informationLeft -= room[i];
      scales[i] = Math.sqrt((double) room[i] * JUST_UNDER / (proposed.squares[i] + 0x1p-600));
    }
    for (int piece = 0; piece < part.lines.pieces().size(); piece++) {
      for (int j = 0; j < size; j++) {
        proposed.factor(piece, j, coordinate, block.rows);
        round(coordinate, j, block.rows);
      }
      keepWhatFits(block.rows);
      addProducts(block.rows, sums, start);
    }
  }

  /** Every row is clipped as if it were its person's last, and only the last one has room. */
  private void addScores(RowBlock block, Sums sums, int start, int countsStart) {
    int rows = block.rows;
    Arrays.fill(scales, 0);
    for (int j = 0; j < size; j++) {
      double[] own = proposed.scores[j];
      double running = score[j];
      for (int i = 0; i < rows; i++) {
        running = Masks.pick(block.starts[i], 0, running) + Masks.pick(block.counted[i], own[i], 0);
        own[i] = running;
        scales[i] += running * running;
      }
      score[j] = running;
    }
    double radius = part.point.scoreRadius();
    long counted = 0;
    long clipped = 0;
    for (int i = 0; i < rows; i++) {
      counts = (counts & ~block.starts[i]) | block.counted[i];
      long adds = counts & block.ends[i];
      double norm = Math.sqrt(scales[i]);
      long beyond = Masks.isPositive(norm - radius);
      counted += limits.counted() & adds;
      clipped += limits.clipped() & adds & beyond;
      scales[i] = limits.steps() * JUST_UNDER / Masks.pick(beyond, norm, radius);
      room[i] = ((long) limits.steps() * limits.steps()) & adds;
    }
    for (int j = 0; j < size; j++) {
      round(proposed.scores[j], j, rows);
    }
    keepWhatFits(rows);
    for (int j = 0; j < size; j++) {
      sums.addFine(start + j, sum(vectors[j], rows) * limits.step());
    }
    sums.addFine(countsStart, counted);
    sums.addFine(countsStart + 1, clipped);
    if (part.hasOuterProduct()) {
      addProducts(rows, sums, countsStart + 2);
    } else {
      sums.addFine(countsStart + 2, sum(squares, rows));
    }
  }

  private void round(double[] values, int j, int rows) {
    long[] rounded = vectors[j];
    for (int i = 0; i < rows; i++) {
      rounded[i] = -Masks.min(-Masks.min((int) (values[i] * scales[i]), MOST), MOST);
    }
  }

  /** Zeroes each vector whose squares are more than its room, and takes the others' off theirs. */
  private void keepWhatFits(int rows) {
    Arrays.fill(squares, 0);
    for (long[] values : vectors) {
      for (int i = 0; i < rows; i++) {
        squares[i] += values[i] * values[i];
      }
    }
    for (long[] values : vectors) {
      for (int i = 0; i < rows; i++) {
        values[i] &= ~((room[i] - squares[i]) >> 63);
      }
    }
    for (int i = 0; i < rows; i++) {
      squares[i] &= ~((room[i] - squares[i]) >> 63);
      room[i] -= squares[i];
    }
  }

  private void addProducts(int rows, Sums sums, int start) {
    for (int j = 0; j < size; j++) {
      for (int k = 0; k <= j; k++) {
        long product = dot(vectors[j], vectors[k], rows);
        sums.addFine(start + j * size + k, product);
        sums.addFine(start + k * size + j, k == j ? 0 : product);
      }
    }
  }

  private static long dot(long[] a, long[] b, int rows) {
    long sum = 0;
    for (int i = 0; i < rows; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  private static long sum(long[] values, int rows) {
    long sum = 0;
    for (int i = 0; i < rows; i++) {
      sum += values[i];
    }
    return sum;
  }
}
