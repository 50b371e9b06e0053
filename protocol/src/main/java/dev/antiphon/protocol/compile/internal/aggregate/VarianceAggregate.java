package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimated;
import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The variance and the standard deviation: the mean squared distance from the midpoint of the
 * bounds, less that of the mean. The squares are centred on half their range, which halves what a
 * step adds.
 */
final class VarianceAggregate implements Aggregate {
  private static final BigDecimal HALF = new BigDecimal("0.5");

  @Override
  public List<String> names() {
    return List.of("VAR_POP", "STDDEV_POP", "VAR_SAMP", "STDDEV_SAMP");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    Argument argument = parts.arguments().number(call);
    Estimator population = variance(argument, parts);
    Estimator variance =
        call.text().endsWith("_POP") ? population : ofSample(population, parts.count(argument));
    return call.text().startsWith("VAR")
        ? variance
        : (totals, group, confidence) -> root(variance.estimate(totals, group, confidence));
  }

  /**
   * Multiplies a population's moment by {@code n / (n - 1)}, where a count below 2 is taken as 2.
   */
  static Estimator ofSample(Estimator population, Estimator counts) {
    return (totals, group, confidence) -> {
      double risk = 1 - confidence;
      Estimated moment = population.estimate(totals, group, 1 - risk * 15 / 16);
      Estimated count = counts.estimate(totals, group, 1 - risk / 16);
      Range one = Range.at(BigDecimal.ONE);
      UnaryOperator<Range> factor =
          n -> one.plus(one.over(new Range(BigDecimal.ONE, null).clamp(n.plus(one.negate()))));
      return new Estimated(
          moment.value().multiply(factor.apply(Range.at(count.value())).min()),
          moment.interval().times(factor.apply(count.interval())),
          moment.mayBeEmpty());
    };
  }

  /**
   * Returns the distance of a clamped value from the midpoint, in half-widths, which cannot leave
   * the limits of arithmetic.
   */
  static RowValue distance(RowCode code, RowValue value, Range bounds) {
    return code.scaled(
        code.minus(code.clamped(value, bounds), code.constant(bounds.midpoint())),
        BigDecimal.ONE,
        bounds.width().multiply(HALF));
  }

  static Estimator variance(Argument argument, Parts parts) {
    BigDecimal midpoint = argument.bounds().midpoint();
    Range possible = new Range(BigDecimal.ZERO, argument.bounds().width().multiply(HALF).pow(2));
    BigDecimal centre = possible.midpoint();
    Estimator means = parts.mean(argument);
    Estimator counts = parts.count(argument);
    Estimator sums =
        parts.sum(
            "sum of squares of",
            argument,
            (code, value) -> {
              RowValue distance = distance(code, value, argument.bounds());
              return code.minus(code.times(distance, distance), code.constant(HALF));
            },
            possible.max(),
            Range.around(BigDecimal.ZERO, centre));

    return (totals, group, confidence) -> {
      // The three intervals share the chance of failing.
      double risk = 1 - confidence;
      Estimated mean = means.estimate(totals, group, 1 - risk * 3 / 8);
      Estimated count = counts.estimate(totals, group, 1 - risk / 8);
      Estimated sum = sums.estimate(totals, group, 1 - risk / 2);
      Range rows = new Range(BigDecimal.ONE, null);
      BigDecimal value =
          sum.value()
              .divide(rows.clamp(count.value()), MathContext.DECIMAL128)
              .add(centre)
              .subtract(mean.value().subtract(midpoint).pow(2));
      Range distance = mean.interval().plus(Range.at(midpoint.negate())).abs();
      Range interval =
          sum.interval()
              .over(rows.clamp(count.interval()))
              .plus(Range.at(centre))
              .plus(distance.times(distance).negate());
      return new Estimated(value, interval, mean.mayBeEmpty()).within(possible);
    };
  }

  static Estimated root(Estimated variance) {
    return new Estimated(
        variance.value().sqrt(MathContext.DECIMAL128),
        variance.interval().map(end -> end.sqrt(MathContext.DECIMAL128)),
        variance.mayBeEmpty());
  }
}
