package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.estimate.internal.CountReader;
import dev.antiphon.protocol.estimate.internal.Readout;
import dev.antiphon.protocol.estimate.internal.SurvivalReader;
import dev.antiphon.protocol.query.Survival;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.internal.expression.Deductions;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.totals.internal.CountPart;
import dev.antiphon.protocol.totals.internal.Grouping;
import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.Pair;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Compiles survival curves to one histogram, with the cells that {@link SurvivalReader} describes.
 */
final class SurvivalCompiler {
  private SurvivalCompiler() {}

  static CompiledStatistic compile(Survival survival) {
    Variables variables = new Variables(survival);
    RowCode code = variables.code;
    List<BigDecimal> ends =
        survival.times().isEmpty()
            ? equal(variables.span(survival.time()), survival.intervals())
            : survival.times();
    variables.requireNumber(survival.time());
    RowValue time = variables.unclamped(survival.time());
    List<Pair> edges = ends.stream().map(Pair::of).toList();
    int beyond = SurvivalReader.CELLS * ends.size();
    // A table of edges answers for what lies below each, on it, and last beyond them all.
    RowValue cell =
        code.choose(
            variables.need(variables.among(variables.outcome(survival.event()), 2, i -> i == 1)),
            code.find(
                time,
                Lookup.ofEdges(
                    edges,
                    IntStream.rangeClosed(0, 2 * ends.size())
                        .map(i -> i / 2 * SurvivalReader.CELLS)
                        .toArray())),
            code.find(
                time,
                Lookup.ofEdges(
                    edges,
                    IntStream.rangeClosed(0, 2 * ends.size())
                        .map(i -> Math.min(beyond, i / 2 * SurvivalReader.CELLS + 1 + i % 2))
                        .toArray())));
    List<List<Object>> keys = new ArrayList<>();
    long cells = beyond + 1L;
    for (int i = survival.groups().size() - 1; i >= 0; i--) {
      Expression group = survival.groups().get(i);
      keys.add(0, variables.levels(group));
      cell = code.plus(cell, code.times(variables.level(group), code.whole(cells)));
      cells *= keys.get(0).size();
      if (cells > Deductions.MAX_KEYS) {
        throw new ExpressionException(
            group, "there are too many curves; use fewer keys or intervals");
      }
    }
    Grouping grouping = new Grouping(survival.unit(), true, (int) cells);
    CountReader counts =
        new CountReader(
            new CountPart(grouping, cell.line(), false),
            "counts of events and of censored rows, by group and interval");
    return CompiledStatistic.of(
        grouping,
        code,
        variables.unlessLeftOut(cell),
        Readout.of(
            "survival",
            survival.toString(),
            List.of(counts),
            totals -> new SurvivalReader(counts.part(), totals, ends).read(keys, survival.unit())));
  }

  private static List<BigDecimal> equal(Range span, int intervals) {
    return IntStream.rangeClosed(1, intervals)
        .mapToObj(
            i ->
                i == intervals
                    ? span.max()
                    : span.min()
                        .add(
                            span.width()
                                .multiply(BigDecimal.valueOf(i))
                                .divide(BigDecimal.valueOf(intervals), MathContext.DECIMAL32)))
        .toList();
  }
}
