package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;

/**
 * Integer totals with one law of noise and one share of epsilon. Its promise, on which privacy
 * rests: a neighbouring table changes its totals by at most {@link #steps} steps, whatever the rows
 * hold and whatever the instructions compute. Each part works that out from its own clamps.
 */
public abstract sealed class Part
    permits CountPart, SumPart, SumAndCountPart, TreePart, VectorPart, FitPart, NoisePart {
  /** The grid points of one row in a count. */
  public static final long ROW_POINTS = 2;

  /** What one step can do. */
  public enum Kind {
    /** It moves one total by {@link #ROW_POINTS}. */
    COUNT,
    /** It moves one total by at most {@link Grid#POINTS}. */
    SUM,
    /**
     * Totals come in twos. It moves one sum by 0 to {@link Grid#POINTS}, and its count by one row
     * the same way.
     */
    SUM_AND_COUNT,
    /** It moves all the totals by at most {@link #stepPoints} in the L1 norm. */
    L1,
    /** It moves all the totals by the root of {@link #squaredMove} in the L2 norm. */
    L2
  }

  /** Adds blocks of rows to a part's totals, the first of which is at {@code start}. */
  interface Adder {
    void add(RowBlock block, Sums sums, int start);
  }

  final Grouping grouping;

  Part(Grouping grouping) {
    this.grouping = grouping;
  }

  public abstract Kind kind();

  /** Returns the number of totals, which may be more than a program can have. */
  public abstract long dimension();

  public abstract int steps();

  /** Returns how many of the steps can move the same total the same way, which delta grows with. */
  public int stepsInOneTotal() {
    return steps();
  }

  /** Returns the size of a step, in grid points. */
  public long stepPoints() {
    return kind() == Kind.COUNT ? ROW_POINTS : Grid.POINTS;
  }

  /** Returns the most that one row adds to a total, in grid points. */
  public long rowPoints() {
    return stepPoints();
  }

  /**
   * Returns the most that a neighbour moves its totals in the L2 norm, squared, in grid points and
   * once they are {@link #centre centred}. Gaussian noise rests on this in place of the steps.
   */
  public abstract BigInteger squaredMove();

  /** Returns a bound on how many of its totals a neighbour can move. */
  public long movedTotals() {
    return dimension();
  }

  /** Rewrites its totals, from {@code start}, in the form that Gaussian noise hides best. */
  public void centre(long[] totals, int start) {}

  /** Returns how many totals one row touches. */
  int touched() {
    return 1;
  }

  /** Returns what adds up one run, in blocks of at most so many rows. */
  Adder adder(int rows) {
    return this::add;
  }

  /** Returns the memory that its adder takes for each row of a block. */
  long rowBytes() {
    return 0;
  }

  /** The adder of a part that keeps nothing between blocks. */
  void add(RowBlock block, Sums sums, int start) {}
}
