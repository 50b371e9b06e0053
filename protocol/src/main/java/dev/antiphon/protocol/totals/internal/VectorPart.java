package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;
import java.util.function.IntToDoubleFunction;

/**
 * The sums of all the columns, with each row scaled down to an L1 or an L2 norm. Floating point
 * only proposes the row: its norm is then checked in integers, and a row that fails adds nothing.
 *
 * <p>A replaced row moves the sums by at most {@link Grid#POINTS} in that norm, and rounding each
 * of them once adds at most one point for each.
 */
public final class VectorPart extends Part {
  /** The bound, in fine points. */
  static final long LIMIT = Grid.PERIOD / 2;

  /**
   * The L2 norm is checked on each size rounded up to this many bits fewer, so that squares fit.
   */
  private static final int COARSE_BITS = Long.numberOfTrailingZeros(LIMIT) - 30;

  private final int dimension;
  private final boolean l2;
  private final double bound;
  private final double gap;

  /** {@code gap} is what an empty cell is read as. */
  public VectorPart(int dimension, boolean l2, double bound, double gap) {
    super(Grouping.WHOLE_TABLE);
    this.dimension = dimension;
    this.l2 = l2;
    this.bound = bound;
    this.gap = gap;
  }

  @Override
  public Kind kind() {
    return l2 ? Kind.L2 : Kind.L1;
  }

  @Override
  public long dimension() {
    return dimension;
  }

  @Override
  public int steps() {
    return 1;
  }

  @Override
  public long stepPoints() {
    return Grid.POINTS + dimension;
  }

  /** No L2 norm is above the L1 norm. */
  @Override
  public BigInteger squaredMove() {
    return BigInteger.valueOf(Grid.POINTS + BigInteger.valueOf(dimension).sqrt().longValue() + 1)
        .pow(2);
  }

  @Override
  public long rowPoints() {
    return Grid.POINTS / 2;
  }

  @Override
  int touched() {
    return dimension;
  }

  /** Adds a row, in which NaN is a gap, if the mask is set. {@code row} is room to work in. */
  void add(IntToDoubleFunction cells, long present, long[] row, Sums sums) {
    long fits = clip(cells, row) & present;
    for (int i = 0; i < dimension; i++) {
      sums.addFine(i, row[i] & fits);
    }
  }

  /** Writes the row in fine points, and returns a mask that is set if it is within the limit. */
  long clip(IntToDoubleFunction cells, long[] row) {
    double norm = 0;
    for (int i = 0; i < dimension; i++) {
      row[i] = moderate(Double.doubleToRawLongBits(cells.applyAsDouble(i)));
      double size = Math.abs(Double.longBitsToDouble(row[i]));
      norm += l2 ? size * size : size;
    }
    norm = l2 ? Math.sqrt(norm) : norm;
    // Just under the limit, by more than the rounding of the norm, of each product and of the
    // check.
    double radius =
        LIMIT * (1 - (dimension + 4) * 0x1p-53)
            - (l2 ? Math.scalb(Math.sqrt(dimension), COARSE_BITS) : 0);
    double factor = radius / Masks.pick(Masks.isPositive(norm - bound), norm, bound);
    long limit = l2 ? (LIMIT >> COARSE_BITS) * (LIMIT >> COARSE_BITS) : LIMIT;
    long exactNorm = 0;
    for (int i = 0; i < dimension; i++) {
      row[i] = Masks.clamp((long) (Double.longBitsToDouble(row[i]) * factor), -LIMIT, LIMIT);
      long size = Masks.abs(row[i]);
      long coarse = -(-size >> COARSE_BITS);
      exactNorm = Masks.min(exactNorm + (l2 ? coarse * coarse : size), limit + 1);
    }
    return Masks.less(exactNorm, limit + 1);
  }

  /** Fills a gap, and brings a double's size to 0 or within 2^-300 to 2^400, by its bits alone. */
  private long moderate(long cell) {
    long isGap = Masks.less(bits(Double.POSITIVE_INFINITY), cell & Long.MAX_VALUE);
    return bits(
        Masks.within(Masks.pick(isGap, gap, Double.longBitsToDouble(cell)), 0x1p-300, 0x1p400));
  }

  private static long bits(double value) {
    return Double.doubleToRawLongBits(value);
  }
}
