package dev.antiphon.protocol.query.internal.part;

import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.query.Row;
import java.util.Map;

/**
 * A block of integer totals with one law of noise and one share of epsilon. Its promise, on which
 * privacy rests: a neighbouring table changes its totals by at most {@link #steps} steps, whatever
 * the rows hold. The {@link Kind} says what a step is.
 */
public interface Part {
  /** The grid points in one sensitivity, for all but counts. */
  long GRID = 1L << NoisePlan.GRID_BITS;

  /** What one step can do. */
  enum Kind {
    /** It moves one total by 2: a row, on the coarsest grid that has a staircase. */
    COUNT,
    /** It moves one total by at most {@link #GRID}. */
    SUM,
    /**
     * Totals come in pairs. It moves one pair by {@code (x, 2)} or its opposite, with x from 0 to
     * {@link #GRID}.
     */
    HOURGLASS,
    /** It moves all the totals together by at most {@link #gridSensitivity}. */
    L1
  }

  /** Adds rows up. It never throws because of what a cell holds. */
  interface Accumulator {
    void add(int group, Row row);

    /** Says that the rows from here on are another person's. */
    default void nextPerson() {}

    /** Returns the totals, given how many rows the user has, those in no group too. */
    long[] totals(long rows);
  }

  /** Returns what is added up, in words. */
  String name();

  Kind kind();

  int dimension();

  int steps();

  /** Returns how many of the steps can move the same total the same way, which delta grows with. */
  default int stepsInOneTotal() {
    return steps();
  }

  /** Returns the size of a step, in the data's units. */
  double sensitivity();

  /** Returns the size of a step, in grid points. */
  default long gridSensitivity() {
    return kind() == Kind.COUNT ? 2 : GRID;
  }

  /** Returns the most that one row adds to a total, in grid points. */
  default long gridRow() {
    return gridSensitivity();
  }

  Accumulator newAccumulator();

  /** Returns the root mean square errors of what is read from it, for a group of so many rows. */
  Map<String, Double> errors(PartNoise noise, long rows);
}
