package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.query.expression.Expression;
import java.util.List;

/**
 * A function of SQL over a group's rows. A new one is a file like its neighbours, and a name in
 * {@link #ALL}.
 */
public interface Aggregate {
  /** In the order of planning: a sum or a count is free once a mean has asked for its part. */
  List<Aggregate> ALL =
      List.of(
          new CovarianceAggregate(),
          new VarianceAggregate(),
          new MeanAggregate(),
          new SumAggregate(),
          new CountAggregate(),
          new PeopleAggregate(),
          new QuantileAggregate());

  /** Returns its names in SQL, in capitals. */
  List<String> names();

  /** Asks for the parts that a call needs, and returns how to read its answer from them. */
  Estimator plan(Expression call, Parts parts);
}
