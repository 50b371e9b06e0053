package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;

/** A sum and a count for each group. No row adds less than zero, so a step moves both one way. */
public final class SumAndCountPart extends Part {
  private final Grid grid;

  public SumAndCountPart(Grouping grouping, Grid grid) {
    super(grouping);
    if (grid.low() < 0) {
      throw new IllegalStateException("a sum beside its count takes nothing below zero");
    }
    this.grid = grid;
  }

  @Override
  public Kind kind() {
    return Kind.SUM_AND_COUNT;
  }

  @Override
  public long dimension() {
    return 2L * grouping.groups();
  }

  @Override
  public int steps() {
    return grouping.rowMoves();
  }

  /** Centred, a row moves its sum by at most half a sensitivity, and its count by just that. */
  @Override
  public BigInteger squaredMove() {
    return grouping.squaredMove(
        Grid.POINTS * Grid.POINTS / 2, Grid.POINTS * Grid.POINTS, grouping.groups() > 1);
  }

  /** Takes half a sensitivity off a sum for each of its rows, and puts it in place of the count. */
  @Override
  public void centre(long[] totals, int start) {
    for (int sum = start; sum < start + dimension(); sum += 2) {
      totals[sum + 1] *= Grid.POINTS / 2 / ROW_POINTS;
      totals[sum] -= totals[sum + 1];
    }
  }

  @Override
  void add(RowBlock block, Sums sums, int start) {
    Lanes value = block.values[grid.line()];
    for (int i = 0; i < block.rows; i++) {
      long counts = block.has(value, i);
      int total = start + 2 * block.groups[i];
      sums.addFine(total, grid.at(value, i) & counts);
      sums.count(total + 1, counts);
    }
  }
}
