package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.Estimated;
import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/**
 * {@code VAR_POP(x)} and {@code STDDEV_POP(x)}: the mean squared distance from the midpoint of the
 * bounds, less that of the mean. The squares are centred on half their range, which halves what a
 * step adds.
 */
final class VarianceAggregate implements Aggregate {
  private static final BigDecimal HALF = new BigDecimal("0.5");

  @Override
  public List<String> names() {
    return List.of("VAR_POP", "STDDEV_POP");
  }

  @Override
  public Estimator plan(Expression call, Parts parts) {
    Argument argument = parts.arguments().number(call);
    BigDecimal midpoint = argument.bounds().midpoint();
    Range possible = new Range(BigDecimal.ZERO, argument.bounds().width().multiply(HALF).pow(2));
    BigDecimal centre = possible.midpoint();
    Estimator means = parts.mean(argument);
    Estimator counts = parts.count(argument);
    // Squared in half-widths, which cannot leave the limits of arithmetic.
    BigDecimal half = argument.bounds().width().multiply(HALF);
    Estimator sums =
        parts.sum(
            "sum of squares of",
            argument,
            (code, value) -> {
              RowValue distance =
                  code.scaled(
                      code.minus(code.clamped(value, argument.bounds()), code.constant(midpoint)),
                      BigDecimal.ONE,
                      half);
              return code.minus(code.times(distance, distance), code.constant(HALF));
            },
            possible.max(),
            Range.around(BigDecimal.ZERO, centre));

    Estimator variance =
        (totals, group, confidence) -> {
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
    return call.text().equals("VAR_POP")
        ? variance
        : (totals, group, confidence) -> root(variance.estimate(totals, group, confidence));
  }

  private static Estimated root(Estimated variance) {
    return new Estimated(
        variance.value().sqrt(MathContext.DECIMAL128),
        variance.interval().map(end -> end.sqrt(MathContext.DECIMAL128)),
        variance.mayBeEmpty());
  }
}
