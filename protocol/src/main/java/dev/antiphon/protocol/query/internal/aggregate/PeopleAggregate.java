package dev.antiphon.protocol.query.internal.aggregate;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.List;

/** {@code COUNT(DISTINCT person)}. */
final class PeopleAggregate implements Aggregate {
  @Override
  public List<String> names() {
    return List.of("COUNT DISTINCT");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    Expression column = call.operand(0);
    if (column.operator() != Operator.COLUMN
        || !Column.fold(column.text()).equals(Column.fold(parts.unit().person()))) {
      throw new ExpressionException(
          call,
          "COUNT(DISTINCT ...) counts only people: name its column with --person, or GROUP BY it with --keys");
    }
    return parts.people(parts.presence(Expression.ONE, call.operand(1)));
  }
}
