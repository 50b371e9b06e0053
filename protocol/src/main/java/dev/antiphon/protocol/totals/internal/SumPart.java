package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;

/** A sum for each group. */
public final class SumPart extends Part {
  private final Grid grid;
  private final long absent;
  private final int steps;

  /**
   * @param absent the fine points that a row adds if it does not count, or has no value. Only where
   *     the number of rows in the group is public may that be other than zero
   */
  public SumPart(Grouping grouping, Grid grid, long absent) {
    super(grouping);
    if (absent < 0 || absent > (grouping.equals(Grouping.WHOLE_TABLE) ? Grid.PERIOD : 0)) {
      throw new IllegalStateException("a row that does not count cannot add that much");
    }
    this.grid = grid;
    this.absent = absent;
    steps =
        grouping.steps(Math.min(grid.low(), absent), Math.max(grid.high(), absent), Grid.PERIOD);
  }

  @Override
  public Kind kind() {
    return Kind.SUM;
  }

  @Override
  public long dimension() {
    return grouping.groups();
  }

  @Override
  public int steps() {
    return steps;
  }

  @Override
  public BigInteger squaredMove() {
    long low = Math.min(grid.low(), absent);
    long high = Math.max(grid.high(), absent);
    long most = Math.max(Math.abs(low), Math.abs(high));
    if (grouping.unit().protectsPeople() && grouping.groups() == 1) {
      BigInteger move = BigInteger.valueOf(most).multiply(BigInteger.valueOf(grouping.rowMoves()));
      return move.negate().shiftRight(Grid.FINE_BITS).pow(2);
    }
    long one = points(most);
    long width = points(high - low);
    return grouping.squaredMove(
        grouping.equals(Grouping.WHOLE_TABLE) ? 0 : one * one,
        width * width,
        grouping.groups() > 1);
  }

  @Override
  void add(RowBlock block, Sums sums, int start) {
    Lanes value = block.values[grid.line()];
    for (int i = 0; i < block.rows; i++) {
      long added = Masks.select(block.has(value, i), grid.at(value, i), absent & block.present[i]);
      sums.addFine(start + block.groups[i], added);
    }
  }

  /** Returns the most that a total moves once it is rounded, if its fine points move so far. */
  private static long points(long finePoints) {
    return -(-finePoints >> Grid.FINE_BITS);
  }
}
