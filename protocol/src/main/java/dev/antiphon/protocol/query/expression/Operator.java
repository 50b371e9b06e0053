package dev.antiphon.protocol.query.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.internal.expression.SqlFunction;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a node of an {@link Expression} does. Every operation is total: what has no value, such as a
 * division by zero, gives NULL, and NULL follows SQL.
 */
public enum Operator {
  /** The cell of the column that the text names. */
  COLUMN(0, 0),
  /** The decimal in the text. */
  NUMBER(0, 0),
  /** The text itself. */
  TEXT(0, 0),
  /** The ISO date in the text. */
  DATE(0, 0),
  TRUE(0, 0),
  FALSE(0, 0),
  NULL(0, 0),
  ADD(2, 2),
  SUBTRACT(2, 2),
  MULTIPLY(2, 2),
  /** Decimal division, even of whole numbers. */
  DIVIDE(2, 2),
  ABS(1, 1),
  FLOOR(1, 1),
  CEILING(1, 1),
  /** Rounds halves away from zero, to the number of places in the text. */
  ROUND(1, 1),
  LEAST(1, Integer.MAX_VALUE),
  GREATEST(1, Integer.MAX_VALUE),
  COALESCE(1, Integer.MAX_VALUE),
  /** Conditions and their values in turn, and last the value if none holds. */
  CASE(3, Integer.MAX_VALUE),
  EQUAL(2, 2),
  NOT_EQUAL(2, 2),
  LESS(2, 2),
  AT_MOST(2, 2),
  GREATER(2, 2),
  AT_LEAST(2, 2),
  BETWEEN(3, 3),
  /** Whether the first operand equals any of the others. */
  IN(2, Integer.MAX_VALUE),
  IS_NULL(1, 1),
  NOT(1, 1),
  AND(2, Integer.MAX_VALUE),
  OR(2, Integer.MAX_VALUE),
  YEAR(1, 1),
  QUARTER(1, 1),
  MONTH(1, 1),
  DAY(1, 1),
  /**
   * The aggregate that the text names. The operands are its argument, its filter, and for a
   * percentile its fraction. {@code COUNT(*)} has the argument 1.
   */
  AGGREGATE(2, 3),
  /** The ISO timestamp in the text. */
  TIMESTAMP(0, 0),
  /**
   * The remainder, which has the sign of the first operand. It is NULL for a quotient from 1e20.
   */
  MODULO(2, 2),
  LN(1, 1),
  LOG10(1, 1),
  EXP(1, 1),
  SQRT(1, 1),
  POWER(2, 2),
  /**
   * A number itself, or the one that a text spells. With any text, the cast of a column is implied
   * and is not written.
   */
  TO_NUMBER(1, 1),
  /** Rounds a number to a whole one, with halves away from zero. */
  TO_INTEGER(1, 1),
  /** A truth value as 1 or 0. */
  INDICATOR(1, 1),
  /** The day of a timestamp, or the date that a text spells. */
  TO_DATE(1, 1),
  /** The midnight of a date, or the timestamp that a text spells. */
  TO_TIMESTAMP(1, 1),
  /** Moves a date by the text, such as {@code -3 MONTH} or {@code 7 DAY}. */
  DATE_ADD(1, 1),
  /** Moves a timestamp likewise, or by a text such as {@code 90 SECOND}. */
  TIMESTAMP_ADD(1, 1),
  /** The first day of the YEAR, QUARTER, MONTH, WEEK or DAY that the text names. */
  DATE_TRUNC(1, 1),
  /** The start of the HOUR, MINUTE or SECOND that the text names. */
  TIMESTAMP_TRUNC(1, 1),
  /** The day of the week, from 0 for Sunday. */
  DOW(1, 1),
  /** The day of the week, from 1 for Monday. */
  ISODOW(1, 1),
  /** The day of the year, from 1. */
  DOY(1, 1),
  /** The ISO week. */
  WEEK(1, 1),
  /** The year of the ISO week. */
  ISOYEAR(1, 1),
  HOUR(1, 1),
  MINUTE(1, 1),
  /** The whole seconds of the minute. */
  SECOND(1, 1),
  /** The seconds from 1970. */
  EPOCH(1, 1),
  /** Whether its operand matches the pattern in the text, whose escape character is {@code !}. */
  LIKE(1, 1),
  LOWER(1, 1),
  UPPER(1, 1),
  TRIM(1, 1),
  /** A text, a constant start from 1, and perhaps a constant length. */
  SUBSTRING(2, 3),
  LEFT(2, 2),
  RIGHT(2, 2),
  LENGTH(1, 1),
  /** The sum of the first operand over the rows of the answer that agree on the others. */
  WINDOW_SUM(1, Integer.MAX_VALUE),
  /** 1 in a row of ROLLUP that adds up all values of its operand, and otherwise 0. */
  GROUPING(1, 1);

  private final int fewest;
  private final int most;

  Operator(int fewest, int most) {
    this.fewest = fewest;
    this.most = most;
  }

  /** Returns the operator that SQL calls as {@code NAME(operands)}, given that name in capitals. */
  public static Optional<Operator> called(String name) {
    return Stream.of(values())
        .filter(operator -> operator.name().equals(name) && SqlFunction.of(operator).isCalled())
        .findAny();
  }

  /** Returns the type that all its operands must have, if there is one such type. */
  public Optional<Column.Type> operandType() {
    return SqlFunction.of(this).operandType();
  }

  /** Returns the type of its value, unless that follows from its operands or its column. */
  public Optional<Column.Type> resultType() {
    return SqlFunction.of(this).resultType();
  }

  boolean takes(int operands) {
    return operands >= fewest && operands <= most && (this != CASE || operands % 2 == 1);
  }
}
