package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;

/**
 * For each group, a tree of counts. Each level cuts the bins of the one above into 16, and a row
 * counts once in every level.
 */
public final class TreePart extends Part {
  public static final int FAN_BITS = 4;
  public static final int FAN = 1 << FAN_BITS;

  private static final int MAX_LEVELS = 4;

  private final int levels;
  private final Grid bins;

  /** {@code line} is the instruction that gives a row's finest bin. */
  public TreePart(Grouping grouping, int line, int levels) {
    super(grouping);
    if (levels < 1 || levels > MAX_LEVELS) {
      throw new IllegalStateException("a tree has 1 to " + MAX_LEVELS + " levels");
    }
    this.levels = levels;
    bins = Grid.index(line, size(levels - 1));
  }

  /** Returns how many bins a level has, counting levels from 0. */
  public static int size(int level) {
    return FAN << (FAN_BITS * level);
  }

  public int levels() {
    return levels;
  }

  /** Returns the place of a bin among its totals. */
  public int place(int group, int level, int bin) {
    return group * above(levels) + above(level) + bin;
  }

  @Override
  public Kind kind() {
    return Kind.COUNT;
  }

  @Override
  public long dimension() {
    return (long) grouping.groups() * above(levels);
  }

  @Override
  public int steps() {
    return levels * grouping.rowMoves();
  }

  @Override
  public int stepsInOneTotal() {
    return grouping.unit().maxRows();
  }

  @Override
  public BigInteger squaredMove() {
    return grouping.squaredMove(levels * ROW_POINTS * ROW_POINTS, 0, true);
  }

  @Override
  int touched() {
    return levels;
  }

  @Override
  void add(RowBlock block, Sums sums, int start) {
    Lanes value = block.values[bins.line()];
    for (int i = 0; i < block.rows; i++) {
      int bin = (int) bins.at(value, i);
      for (int level = levels - 1; level >= 0; level--, bin >>= FAN_BITS) {
        sums.count(start + place(block.groups[i], level, bin), block.has(value, i));
      }
    }
  }

  private static int above(int level) {
    return (size(level) - FAN) / (FAN - 1);
  }
}
