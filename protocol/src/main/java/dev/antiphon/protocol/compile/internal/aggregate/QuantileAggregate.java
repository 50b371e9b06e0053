package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.estimate.internal.QuantileReader;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.List;

/**
 * {@code MEDIAN(x)} and {@code PERCENTILE_CONT(p)}. All the quantiles of one argument share a tree.
 */
final class QuantileAggregate implements Aggregate {
  @Override
  public List<String> names() {
    return List.of("MEDIAN", "PERCENTILE_CONT");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    double fraction = call.text().equals("MEDIAN") ? 0.5 : fraction(call);
    QuantileReader tree = parts.tree(parts.arguments().number(call));
    return (totals, group, confidence) -> tree.quantile(totals, group, fraction, confidence);
  }

  private static double fraction(Expression call) {
    if (call.operands().size() == 3 && call.operand(2).operator() == Operator.NUMBER) {
      double fraction = Double.parseDouble(call.operand(2).text());
      if (fraction >= 0 && fraction <= 1) {
        return fraction;
      }
    }
    throw new ExpressionException(
        call, "write PERCENTILE_CONT(p) WITHIN GROUP (ORDER BY x), with a number p from 0 to 1");
  }
}
