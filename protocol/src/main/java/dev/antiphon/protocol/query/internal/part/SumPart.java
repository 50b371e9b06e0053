package dev.antiphon.protocol.query.internal.part;

import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.internal.Range;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A sum for each group.
 *
 * @param value what a row adds before it is clamped, or null
 * @param gap what a row adds if its value is null
 * @param origin what is taken off for every row of the table
 * @param period the most that a step moves a sum
 */
public record SumPart(
    String name,
    Function<Row, @Nullable BigDecimal> value,
    Range bounds,
    BigDecimal gap,
    BigDecimal origin,
    BigDecimal period,
    int dimension,
    int steps)
    implements Part {
  /**
   * Returns one sum, for a table in which a row is replaced. That is one step of the span's width.
   *
   * @param span holds the bounds, and zero unless every row is in the group
   */
  public static SumPart ofTable(
      String name,
      Function<Row, @Nullable BigDecimal> value,
      Range bounds,
      Range span,
      BigDecimal gap) {
    return new SumPart(name, value, bounds, span.clamp(gap), span.min(), span.width(), 1, 1);
  }

  /** Returns sums in which a step adds or removes up to so many rows of one group. */
  public static SumPart ofGroups(
      String name,
      Function<Row, @Nullable BigDecimal> value,
      Range bounds,
      int groups,
      int steps,
      int rowsInAStep) {
    BigDecimal period = bounds.abs().max().multiply(BigDecimal.valueOf(rowsInAStep));
    return new SumPart(
        name, value, bounds, BigDecimal.ZERO, BigDecimal.ZERO, period, groups, steps);
  }

  @Override
  public Kind kind() {
    return Kind.SUM;
  }

  @Override
  public double sensitivity() {
    return period.doubleValue();
  }

  @Override
  public Accumulator newAccumulator() {
    ClampedTotal[] sums = ClampedTotal.array(dimension);
    return new Accumulator() {
      @Override
      public void add(int group, Row row) {
        BigDecimal cell = value.apply(row);
        sums[group].add(cell == null ? gap : ClampedTotal.clamp(cell, bounds));
      }

      @Override
      public long[] totals(long rows) {
        return Arrays.stream(sums).mapToLong(sum -> sum.encode(origin, rows, period)).toArray();
      }
    };
  }

  @Override
  public Map<String, Double> errors(PartNoise noise, long rows) {
    return Map.of("sum", noise.deviation() * sensitivity());
  }

  public Estimated sum(NoisyTotals totals, int group, double confidence) {
    BigDecimal sum =
        origin
            .multiply(BigDecimal.valueOf(totals.rows()))
            .add(totals.centred(this, group).multiply(period));
    return new Estimated(
        sum, Range.around(sum, totals.margin(this, confidence).multiply(period)), false);
  }
}
