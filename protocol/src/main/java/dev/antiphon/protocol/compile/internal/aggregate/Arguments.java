package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.expression.Deductions;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.SqlFunction;
import dev.antiphon.protocol.query.internal.expression.Types;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Optional;

/** Works out what an aggregate sees of a row: its bounds, and when it has a value. */
public final class Arguments {
  private static final BigDecimal GREATEST = BigDecimal.ONE.scaleByPowerOfTen(Checks.DIGITS);
  private static final BigDecimal NARROWEST = BigDecimal.ONE.scaleByPowerOfTen(-Checks.DIGITS);

  private final Select select;
  private final Types types;
  private final Deductions known;

  /** {@code known} is what holds of the rows that pass the query's filter. */
  public Arguments(Select select, Types types, Deductions known) {
    this.select = select;
    this.types = types;
    this.known = known;
  }

  /** Returns a call's argument as a bounded number. */
  Argument number(Expression call) {
    return number(call, call.operand(0), call.operand(1));
  }

  Argument number(Expression call, Expression value, Expression filter) {
    types.require(value, Column.Type.NUMBER);
    Deductions filtered = known.given(filter);
    Range bounds = filtered.range(value);
    if (!bounds.isBounded()) {
      Optional<Expression> column = unboundedColumn(value, filtered);
      throw new ExpressionException(
          column.orElse(value),
          column
              .map(
                  one ->
                      call
                          + " needs bounds for "
                          + one
                          + ": declare the bounds of "
                          + one.text()
                          + ", or limit it with BETWEEN in WHERE")
              .orElse(
                  call
                      + " has no bounds, since it may divide by nearly zero, or take its logarithm: write LEAST(GREATEST(..., LO), HI)"));
    } else if (bounds.abs().max().compareTo(GREATEST) > 0) {
      throw new ExpressionException(
          value, "the bounds of " + value + " must lie between -1e50 and 1e50");
    }
    if (bounds.width().compareTo(NARROWEST) >= 0) {
      return new Argument(value, filter, bounds);
    }
    // Noise needs a width. The value must still be clamped to the one point that its bounds leave.
    Expression point =
        Expression.leaf(
            Operator.NUMBER,
            bounds.min().setScale(Checks.DIGITS, RoundingMode.HALF_EVEN).toPlainString());
    return new Argument(
        value.equals(point)
            ? value
            : Expression.of(Operator.LEAST, Expression.of(Operator.GREATEST, value, point), point),
        filter,
        bounds.hull(
            Range.at(bounds.min().compareTo(NARROWEST) >= 0 ? BigDecimal.ZERO : BigDecimal.ONE)));
  }

  /** Returns an argument that is 1 in the rows that a call counts. */
  Argument presence(Expression value, Expression filter) {
    Expression present = Expression.of(Operator.NOT, Expression.of(Operator.IS_NULL, value));
    Expression counts =
        !known.given(filter).mayBeNull(value)
            ? filter
            : filter.equals(Expression.TRUE)
                ? present
                : Expression.of(Operator.AND, filter, present);
    return new Argument(Expression.ONE, counts, new Range(BigDecimal.ZERO, BigDecimal.ONE));
  }

  /** Returns whether an argument has a value in every row of a table whose row count is public. */
  boolean isEveryRow(Argument argument) {
    return !select.unit().protectsPeople()
        && select.groups().isEmpty()
        && select.where().equals(Expression.TRUE)
        && argument.filter().equals(Expression.TRUE)
        && !known.mayBeNull(argument.value());
  }

  private static Optional<Expression> unboundedColumn(Expression e, Deductions known) {
    if (known.range(e).isBounded()) {
      return Optional.empty();
    }
    return e.operator() == Operator.COLUMN
        ? Optional.of(e)
        : SqlFunction.sources(e)
            .mapToObj(i -> unboundedColumn(e.operand(i), known))
            .flatMap(Optional::stream)
            .findFirst();
  }
}
