package dev.antiphon.protocol.query.internal.aggregate;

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
    return parts.count(parts.presence(call.operand(0), call.operand(1)));
  }
}
