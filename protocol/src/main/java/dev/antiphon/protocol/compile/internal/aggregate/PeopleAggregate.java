package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimator;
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
          "COUNT(DISTINCT ...) counts only people: make its column the person column, or GROUP BY it with its keys");
    }
    if (parts.hasSubtotals() && parts.unit().maxRows() > 1) {
      throw new ExpressionException(
          call,
          "ROLLUP cannot add up people, since one may be in several groups; ask for the total in a query of its own");
    }
    return parts.people(parts.arguments().presence(Expression.ONE, call.operand(1)));
  }
}
