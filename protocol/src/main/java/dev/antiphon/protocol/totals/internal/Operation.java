package dev.antiphon.protocol.totals.internal;

import static dev.antiphon.protocol.totals.internal.Masks.positive;

/**
 * What a program can do to the values of a row. Row {@code i} of a result depends on row {@code i}
 * of the operands alone. A result is NULL where an operand is, unless the operation says otherwise.
 *
 * <p>Arithmetic gives NULL from 1e100 and zero below 1e-101. So no operation meets an infinite or a
 * subnormal double.
 */
public enum Operation {
  /** A sum below 2^-80 of its operands is zero, since what is left of it is rounding. */
  ADD(2) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double x = a.high[i];
        double sum = x + b.high[i];
        double share = sum - x;
        out.high[i] = sum;
        out.low[i] = ((x - (sum - share)) + (b.high[i] - share)) + (a.low[i] + b.low[i]);
      }
      for (int i = 0; i < rows; i++) {
        double stays = positive(Math.abs(out.high[i] + out.low[i]) - Math.abs(a.high[i]) * 0x1p-80);
        out.high[i] *= stays;
        out.low[i] *= stays;
      }
      finish(a, b, out, rows);
    }
  },
  MULTIPLY(2) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double x = a.high[i];
        double y = b.high[i];
        out.high[i] = x * y;
        out.low[i] = Pair.productError(x, y);
      }
      for (int i = 0; i < rows; i++) {
        out.low[i] += a.high[i] * b.low[i] + a.low[i] * b.high[i];
      }
      finish(a, b, out, rows);
    }
  },
  /** NULL where the divisor is zero. */
  DIVIDE(2) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double divides = positive(Math.abs(b.high[i]));
        double y = b.high[i] + (1 - divides);
        double first = a.high[i] / y;
        first *= -(int) Masks.isPositive(Math.abs(first) - 0x1p-400);
        double rest =
            ((a.high[i] - first * y) - Pair.productError(first, y)) + (a.low[i] - first * b.low[i]);
        out.high[i] = first;
        out.low[i] = Pair.coarse(rest) / y;
      }
      finish(a, b, out, rows);
      for (int i = 0; i < rows; i++) {
        out.known[i] *= positive(Math.abs(b.high[i]));
      }
    }
  },
  /** Brings a cell within the limits of arithmetic. */
  LIMIT(1) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      limit(a, a, a, out, rows);
    }
  },
  /**
   * Drops the remainder, where the errors of arithmetic collect, so that {@code 0.3 / 0.1} is 3. A
   * whole number below 2^70 stays exact.
   */
  SETTLE(1) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double low = Math.rint(a.low[i]) * positive(0x1p70 - Math.abs(a.high[i]));
        out.set(i, a.high[i], low, a.known[i]);
      }
    }
  },
  NEGATE(1) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        out.set(i, -a.high[i], -a.low[i], a.known[i]);
      }
    }
  },
  FLOOR(1) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double whole = Math.floor(a.high[i]);
        double rest = Math.floor(a.low[i]) * (1 - positive(a.high[i] - whole));
        out.set(i, whole + rest, rest - ((whole + rest) - whole), a.known[i]);
      }
    }
  },
  LESS(2) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        out.set(i, positive(b.minus(i, a.high[i], a.low[i])), 0, a.known[i] * b.known[i]);
      }
    }
  },
  EQUAL(2) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double distance = Math.abs(b.minus(i, a.high[i], a.low[i]));
        out.set(i, 1 - positive(distance), 0, a.known[i] * b.known[i]);
      }
    }
  },
  /** The lesser of those that are not NULL. */
  LESSER(2) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double stays = a.known[i] * (1 - b.known[i] * positive(a.minus(i, b.high[i], b.low[i])));
        double goes = 1 - stays;
        out.set(
            i,
            stays * a.high[i] + goes * b.high[i],
            stays * a.low[i] + goes * b.low[i],
            stays + goes * b.known[i]);
      }
    }
  },

  NOT(1) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        out.set(i, 1 - a.high[i], 0, a.known[i]);
      }
    }
  },
  /** False where either is false, even if the other is NULL. */
  AND(2) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double holds = a.known[i] * a.high[i] * b.known[i] * b.high[i];
        double mayHold = (1 - a.known[i] * (1 - a.high[i])) * (1 - b.known[i] * (1 - b.high[i]));
        out.set(i, holds, 0, holds + (1 - mayHold));
      }
    }
  },
  /** Never NULL. */
  IS_NULL(1) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        out.set(i, 1 - a.known[i], 0, 1);
      }
    }
  },
  /** The second operand where the first is true, and the third elsewhere. */
  IF(3) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double yes = a.known[i] * a.high[i];
        double no = 1 - yes;
        out.set(
            i,
            yes * b.high[i] + no * c.high[i],
            yes * b.low[i] + no * c.low[i],
            yes * b.known[i] + no * c.known[i]);
      }
    }
  },
  /**
   * Writes a whole day as 10,000 years + 100 months + days, or NULL outside the years 0 to 9999.
   */
  CALENDAR(1) {
    @Override
    void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows) {
      for (int i = 0; i < rows; i++) {
        double valid = positive(a.high[i] - (FIRST_DAY - 1)) * positive(LAST_DAY + 1 - a.high[i]);
        // Counted from 1 March of the year -400, a leap day ends its year and its century.
        int quarters = 4 * ((int) (a.high[i] * valid) + DAYS_BEFORE_1970) + 3;
        int inCentury = (quarters % 146_097) | 3;
        int fifths = 5 * (inCentury % 1461 / 4) + 2;
        int month = fifths / 153 + 2;
        int year = quarters / 146_097 * 100 + inCentury / 1461 - 400 + month / 12;
        int written = year * 10_000 + (month % 12 + 1) * 100 + fifths % 153 / 5 + 1;
        out.set(i, written, 0, a.known[i] * valid);
      }
    }
  };

  /** 1 January of the year 0. */
  static final int FIRST_DAY = -719_528;

  private static final int LAST_DAY = 2_932_896;
  private static final int DAYS_BEFORE_1970 = 719_468 + 146_097;
  private static final double HUGE = Math.nextDown(1e100);
  private static final double TINY = Math.nextDown(1e-101);

  final int operands;

  Operation(int operands) {
    this.operands = operands;
  }

  /** Operands that it does not take are there, and are ignored. */
  abstract void apply(Lanes a, Lanes b, Lanes c, Lanes out, int rows);

  /** Makes pairs of the leading doubles and the remainders in {@code out}, within the limits. */
  private static void finish(Lanes a, Lanes b, Lanes out, int rows) {
    for (int i = 0; i < rows; i++) {
      double high = out.high[i] + out.low[i];
      out.low[i] = Pair.coarse(out.low[i] - (high - out.high[i]));
      out.high[i] = high;
    }
    limit(out, a, b, out, rows);
  }

  /** The loops are short, so that the JVM can compile each to vector instructions. */
  private static void limit(Lanes values, Lanes a, Lanes b, Lanes out, int rows) {
    for (int i = 0; i < rows; i++) {
      // A product may be as large as 2^800.
      out.known[i] = 1 - positive((Math.abs(values.high[i]) - HUGE) * 0x1p-400);
    }
    for (int i = 0; i < rows; i++) {
      double stays = positive(Math.abs(values.high[i]) * out.known[i] - TINY);
      out.high[i] = values.high[i] * stays;
      out.low[i] = values.low[i] * stays;
    }
    for (int i = 0; i < rows; i++) {
      out.known[i] *= a.known[i] * b.known[i];
    }
  }
}
