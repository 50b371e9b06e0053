package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Writes out what SQL converts by itself: quoted values beside other types, a date beside a
 * timestamp, and a truth value in an aggregate.
 */
final class Coercions {
  private final ColumnTypes types;
  private final Places places;
  private final Predicate<Expression> isDeclared;

  /** {@code isDeclared} says whether a column has its type from a schema. */
  Coercions(ColumnTypes types, Places places, Predicate<Expression> isDeclared) {
    this.types = types;
    this.places = places;
    this.isDeclared = isDeclared;
  }

  Expression apply(Expression typed) {
    Expression e = places.rebuild(typed, this::apply);
    if (e.operands().isEmpty()) {
      return e;
    }
    Expression first = e.operand(0);
    Column.Type type = types.typeOf(first);
    return places.replace(
        e,
        switch (e.operator()) {
          case TO_NUMBER, TO_INTEGER -> {
            if (type == Column.Type.BOOLEAN) {
              yield Expression.of(Operator.INDICATOR, first);
            }
            yield type == Column.Type.TEXT && e.operator() == Operator.TO_INTEGER
                ? Expression.of(e.operator(), wrap(Operator.TO_NUMBER, first))
                : e;
          }
          case TO_DATE, TO_TIMESTAMP -> type == e.operator().resultType().orElseThrow() ? first : e;
          case DATE_ADD ->
              type == Column.Type.TIMESTAMP
                  ? new Expression(Operator.TIMESTAMP_ADD, e.text(), e.operands())
                  : converted(e, Column.Type.DATE);
          case SUBTRACT ->
              types.common(e.operands().stream().filter(one -> one.operator() != Operator.TEXT))
                      == Column.Type.DATE
                  ? converted(e, Column.Type.DATE)
                  : e;
          case AGGREGATE ->
              e.text().startsWith("COUNT") || ColumnTypes.picks(e)
                  ? e
                  : withOperands(
                      e,
                      i ->
                          i != 1 && types.typeOf(e.operand(i)) == Column.Type.BOOLEAN
                              ? wrap(Operator.INDICATOR, e.operand(i))
                              : e.operand(i));
          default ->
              e.operator()
                  .operandType()
                  .filter(Column.Type::isTime)
                  .map(time -> converted(e, time))
                  .orElseGet(() -> amongPeers(e));
        });
  }

  private Expression amongPeers(Expression e) {
    Column.Type known =
        types.common(ColumnTypes.peers(e).filter(one -> one.operator() != Operator.TEXT));
    if (known == Column.Type.TEXT
        && ColumnTypes.ORDERING.contains(e.operator())
        && !ColumnTypes.peers(e)
            .allMatch(one -> one.operator() != Operator.COLUMN || isDeclared.test(one))) {
      ColumnTypes.peers(e)
          .filter(one -> one.operator() == Operator.TEXT)
          .forEach(QuotedValues::requireNoLookalike);
    }
    if (known == null || known == Column.Type.TEXT) {
      return e;
    }
    Column.Type wanted =
        known == Column.Type.DATE && ColumnTypes.quotedPeers(e).anyMatch(QuotedValues::hasTimeOfDay)
            ? Column.Type.TIMESTAMP
            : known;
    return withOperands(e, i -> ColumnTypes.isPeer(e, i) ? as(e.operand(i), wanted) : e.operand(i));
  }

  private Expression converted(Expression e, Column.Type wanted) {
    return withOperands(e, i -> as(e.operand(i), wanted));
  }

  /** What cannot be converted stays, and is refused with its types. */
  private Expression as(Expression e, Column.Type wanted) {
    if (e.operator() == Operator.TEXT
        || (e.operator() == Operator.NUMBER && wanted == Column.Type.BOOLEAN)) {
      Optional<Expression> literal = QuotedValues.as(e.text(), wanted);
      if (literal.isEmpty() && wanted.isTime()) {
        QuotedValues.requireNoLookalike(e);
      }
      return places.replace(e, literal.orElse(e));
    }
    Column.Type type = types.typeOf(e);
    if (type == null || type == wanted || !type.isTime() || !wanted.isTime()) {
      return e;
    }
    return wrap(wanted == Column.Type.DATE ? Operator.TO_DATE : Operator.TO_TIMESTAMP, e);
  }

  private Expression wrap(Operator cast, Expression e) {
    return places.replace(e, Expression.of(cast, e));
  }

  private static Expression withOperands(Expression e, IntFunction<Expression> operands) {
    return new Expression(
        e.operator(),
        e.text(),
        IntStream.range(0, e.operands().size()).mapToObj(operands).toList());
  }
}
