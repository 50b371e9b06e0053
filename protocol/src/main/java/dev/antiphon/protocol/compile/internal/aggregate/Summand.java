package dev.antiphon.protocol.compile.internal.aggregate;

import dev.antiphon.protocol.estimate.internal.SumAndCountReader;
import dev.antiphon.protocol.estimate.internal.SumReader;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Grouping;
import dev.antiphon.protocol.totals.internal.Pair;
import dev.antiphon.protocol.totals.internal.SumAndCountPart;
import dev.antiphon.protocol.totals.internal.SumPart;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * A value that is to be clamped and added up, and the grids that suit it.
 *
 * @param unit what 1 in the value is in the data's units, in which the bounds are
 */
public record Summand(String name, RowValue value, BigDecimal unit, Range bounds) {
  private static final BigDecimal PERIOD = BigDecimal.valueOf(Grid.PERIOD);

  public Summand(String name, RowValue value, Range bounds) {
    this(name, value, BigDecimal.ONE, bounds);
  }

  /**
   * Returns one sum, for a table in which a row is replaced. That is one step of the span's width.
   *
   * @param span holds the bounds, and zero unless every row is in the group
   * @param gap what a row with no value adds
   */
  public SumReader ofWholeTable(Range span, BigDecimal gap) {
    long absent = fine(span.clamp(gap), span.min(), span.width());
    SumPart part = new SumPart(Grouping.WHOLE_TABLE, grid(span.min(), span.width()), absent);
    return new SumReader(part, name, span.min(), span.width());
  }

  /**
   * Returns sums in which a step is one row of one group, or with no keys all of a person's rows.
   */
  SumReader ofGroups(Grouping grouping) {
    int rows = grouping.keyed() ? 1 : grouping.unit().maxRows();
    BigDecimal period = bounds.abs().max().multiply(BigDecimal.valueOf(rows));
    return new SumReader(
        new SumPart(grouping, grid(BigDecimal.ZERO, period), 0), name, BigDecimal.ZERO, period);
  }

  SumAndCountReader withCount(Grouping grouping) {
    return new SumAndCountReader(
        new SumAndCountPart(grouping, grid(bounds.min(), bounds.width())), name, bounds);
  }

  private Grid grid(BigDecimal origin, BigDecimal period) {
    return new Grid(
        value.line(),
        Pair.of(origin.divide(unit, MathContext.DECIMAL128)),
        PERIOD.multiply(unit).divide(period, MathContext.DECIMAL128).doubleValue(),
        fine(bounds.min(), origin, period),
        fine(bounds.max(), origin, period));
  }

  /** Rounds toward zero, so that all of a person's rows still fit one step. */
  private static long fine(BigDecimal number, BigDecimal origin, BigDecimal period) {
    return number
        .subtract(origin)
        .multiply(PERIOD)
        .divide(period, 0, RoundingMode.DOWN)
        .longValueExact();
  }
}
