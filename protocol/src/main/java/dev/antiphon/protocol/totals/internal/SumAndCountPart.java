package dev.antiphon.protocol.totals.internal;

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
