package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.query.expression.Expression;
import java.util.List;

/** {@code COUNT(*)} and {@code COUNT(x)}. */
final class CountAggregate implements Aggregate {
  @Override
  public List<String> names() {
    return List.of("COUNT");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    return parts.count(parts.arguments().presence(call.operand(0), call.operand(1)));
  }
}
