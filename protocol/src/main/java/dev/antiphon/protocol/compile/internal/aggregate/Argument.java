package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.internal.expression.Range;

/**
 * What an aggregate sees of a row: a value clamped to its bounds, or null if the row fails the
 * filter.
 */
public record Argument(Expression value, Expression filter, Range bounds) {
  @Override
  public String toString() {
    return (value.equals(Expression.ONE) ? "rows" : value + " in " + bounds)
        + (filter.equals(Expression.TRUE) ? "" : " where " + filter);
  }
}
