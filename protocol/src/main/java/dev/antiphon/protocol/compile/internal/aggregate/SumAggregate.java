package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.query.expression.Expression;
import java.util.List;

/** {@code SUM(x)}. */
final class SumAggregate implements Aggregate {
  @Override
  public List<String> names() {
    return List.of("SUM");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    return parts.sum(parts.arguments().number(call));
  }
}
