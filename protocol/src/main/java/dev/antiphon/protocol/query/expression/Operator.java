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
  AGGREGATE(2, 3);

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
