package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.query.schema.PrivacyUnit;

/**
 * What is protected, and how rows fall into groups. From these follows what a neighbour can do: it
 * replaces one row, or adds or removes the kept rows of one person.
 *
 * @param keyed whether rows are grouped by keys, even if there is just one
 */
public record Grouping(PrivacyUnit unit, boolean keyed, int groups) {
  /** Rows are protected, and all of them are in one group. */
  public static final Grouping WHOLE_TABLE = new Grouping(PrivacyUnit.ROW, false, 1);

  public Grouping {
    if (groups < 1 || (groups > 1 && !keyed)) {
      throw new IllegalStateException("several groups need keys");
    }
  }

  /** Returns how many times a neighbour takes a row out of a group, or puts one in. */
  int rowMoves() {
    return unit.steps();
  }

  /**
   * Returns how many steps a neighbour moves totals to which a row adds from {@code low} to {@code
   * high}. That range must hold what a row adds if it does not count.
   */
  int steps(long low, long high, long step) {
    long most = Math.max(Math.abs(low), Math.abs(high));
    if (keyed) {
      return rowMoves() * stepsFor(most, step);
    }
    return stepsFor(
        unit.protectsPeople() ? Math.multiplyExact(most, rowMoves()) : high - low, step);
  }

  private static int stepsFor(long move, long step) {
    return Math.toIntExact(Math.max(1, -Math.floorDiv(-move, step)));
  }
}
