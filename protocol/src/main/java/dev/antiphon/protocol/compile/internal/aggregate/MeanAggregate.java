package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.query.expression.Expression;
import java.util.List;

/** {@code AVG(x)}. */
final class MeanAggregate implements Aggregate {
  @Override
  public List<String> names() {
    return List.of("AVG");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    return parts.mean(parts.arguments().number(call));
  }
}
