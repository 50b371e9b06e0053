package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimated;
import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.internal.expression.Range;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/**
 * The covariance and the correlation, over the rows that have both values: the mean product of
 * their distances from the midpoints, less that of the means.
 */
final class CovarianceAggregate implements Aggregate {
  private static final BigDecimal QUARTER = new BigDecimal("0.25");
  private static final Range CORRELATIONS = Range.around(BigDecimal.ZERO, BigDecimal.ONE);

  @Override
  public List<String> names() {
    return List.of("COVAR_POP", "COVAR_SAMP", "CORR");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    if (call.operands().size() != 3) {
      throw new ExpressionException(call, call.text() + " takes two arguments");
    }
    Arguments arguments = parts.arguments();
    Expression withFirst = arguments.presence(call.operand(0), call.operand(1)).filter();
    Expression withBoth = arguments.presence(call.operand(2), withFirst).filter();
    Argument x = arguments.number(call, call.operand(0), withBoth);
    Argument y = arguments.number(call, call.operand(2), withBoth);
    Estimator covariance = covariance(x, y, parts);
    return switch (call.text()) {
      case "COVAR_POP" -> covariance;
      case "COVAR_SAMP" -> VarianceAggregate.ofSample(covariance, parts.count(x));
      default ->
          correlation(
              covariance,
              VarianceAggregate.variance(x, parts),
              VarianceAggregate.variance(y, parts));
    };
  }

  private static Estimator covariance(Argument x, Argument y, Parts parts) {
    BigDecimal most = x.bounds().width().multiply(y.bounds().width()).multiply(QUARTER);
    Range possible = Range.around(BigDecimal.ZERO, most);
    Estimator firsts = parts.mean(x);
    Estimator seconds = parts.mean(y);
    Estimator counts = parts.count(x);
    Estimator sums =
        parts.sum(
            "sum of products of " + y.value() + " in " + y.bounds() + " and",
            x,
            (code, value) ->
                code.times(
                    VarianceAggregate.distance(code, value, x.bounds()),
                    VarianceAggregate.distance(code, code.of(y.value()), y.bounds())),
            most,
            possible);
    return (totals, group, confidence) -> {
      // The four intervals share the chance of failing.
      double risk = 1 - confidence;
      Estimated first = centred(firsts.estimate(totals, group, 1 - risk / 4), x);
      Estimated second = centred(seconds.estimate(totals, group, 1 - risk / 4), y);
      Estimated count = counts.estimate(totals, group, 1 - risk / 8);
      Estimated sum = sums.estimate(totals, group, 1 - risk * 3 / 8);
      Range rows = new Range(BigDecimal.ONE, null);
      return new Estimated(
              sum.value()
                  .divide(rows.clamp(count.value()), MathContext.DECIMAL128)
                  .subtract(first.value().multiply(second.value())),
              sum.interval()
                  .over(rows.clamp(count.interval()))
                  .plus(first.interval().times(second.interval()).negate()),
              first.mayBeEmpty() || second.mayBeEmpty())
          .within(possible);
    };
  }

  /** It is 0 where a noisy variance is, and then has its whole range as its interval. */
  private static Estimator correlation(Estimator covariances, Estimator firsts, Estimator seconds) {
    return (totals, group, confidence) -> {
      double risk = 1 - confidence;
      Estimated covariance = covariances.estimate(totals, group, 1 - risk / 2);
      Estimated first = VarianceAggregate.root(firsts.estimate(totals, group, 1 - risk / 4));
      Estimated second = VarianceAggregate.root(seconds.estimate(totals, group, 1 - risk / 4));
      BigDecimal scale = first.value().multiply(second.value());
      return new Estimated(
              scale.signum() == 0
                  ? BigDecimal.ZERO
                  : covariance.value().divide(scale, MathContext.DECIMAL128),
              covariance.interval().over(first.interval().times(second.interval())),
              covariance.mayBeEmpty())
          .within(CORRELATIONS);
    };
  }

  private static Estimated centred(Estimated mean, Argument argument) {
    BigDecimal midpoint = argument.bounds().midpoint();
    return new Estimated(
        mean.value().subtract(midpoint),
        mean.interval().plus(Range.at(midpoint.negate())),
        mean.mayBeEmpty());
  }
}
