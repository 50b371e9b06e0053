package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.math.BigInteger;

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

  /**
   * Returns the most that a neighbour moves totals in the L2 norm, squared. All of a person's rows
   * can fall in one total, and a replaced row changes one total or moves between two.
   *
   * @param ofOne the most that one row's adding or leaving moves them, squared
   * @param ofReplaced the most that replacing a row moves them while it stays in its place, squared
   * @param severalPlaces whether a row has more than one place to go
   */
  BigInteger squaredMove(long ofOne, long ofReplaced, boolean severalPlaces) {
    if (unit.protectsPeople()) {
      return BigInteger.valueOf(unit.maxRows()).pow(2).multiply(BigInteger.valueOf(ofOne));
    }
    return BigInteger.valueOf(Math.max(ofReplaced, severalPlaces ? 2 * ofOne : ofOne));
  }

  private static int stepsFor(long move, long step) {
    return Math.toIntExact(Math.max(1, -Math.floorDiv(-move, step)));
  }
}
