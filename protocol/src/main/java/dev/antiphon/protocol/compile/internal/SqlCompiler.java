package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.compile.internal.aggregate.Aggregate;
import dev.antiphon.protocol.compile.internal.aggregate.Arguments;
import dev.antiphon.protocol.compile.internal.aggregate.Parts;
import dev.antiphon.protocol.estimate.internal.Estimator;
import dev.antiphon.protocol.estimate.internal.PartReader;
import dev.antiphon.protocol.estimate.internal.Readout;
import dev.antiphon.protocol.estimate.internal.SelectReader;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.expression.Deductions;
import dev.antiphon.protocol.query.internal.expression.Groups;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.totals.internal.Grouping;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compiles a SQL query. */
final class SqlCompiler {
  /**
   * What programs write for a gap. In a text column with gaps it is NULL, unless the query names
   * it.
   */
  private static final List<String> GAP_WORDS = List.of("na", "n/a", "#n/a", "nan", "null");

  private SqlCompiler() {}

  static CompiledStatistic compile(Select select) {
    RowSource source = RowSource.of(select, gapWords(select, SelectChecks.aggregatesIn(select)));
    Types types = source.types();
    Set<Expression> calls = SelectChecks.calls(select, types);
    Deductions known = source.known().given(select.where());
    Groups groups = new Groups(select.groups(), known, select.nullKeys());
    Grouping grouping = new Grouping(select.unit(), !select.groups().isEmpty(), groups.count());
    RowCode code = source.code();
    Parts parts = new Parts(select, grouping, new Arguments(select, types, known), code);
    Map<Expression, Estimator> estimators = new LinkedHashMap<>();
    for (Aggregate aggregate : Aggregate.ALL) {
      calls.stream()
          .filter(call -> aggregate.names().contains(call.text()))
          .forEach(call -> estimators.put(call, aggregate.plan(call, parts)));
    }
    List<PartReader> readers = parts.all();
    requireFewCells(select, groups, readers);
    return CompiledStatistic.of(
        grouping,
        code,
        source.kept().apply(code.where(select.where(), groups.ofRow(code))),
        Readout.of(
            "sql",
            select.toString(),
            readers,
            totals ->
                new SelectReader(select, types, groups, estimators, totals)
                    .read(SelectNotes.of(select, types, known))));
  }

  static List<String> gapWords(Select select, Set<Expression> calls) {
    Stream<String> literals =
        Stream.of(List.of(select.where()), select.groups(), calls)
            .flatMap(Collection::stream)
            .flatMap(ListedValues::nodes)
            .filter(e -> e.operator() == Operator.TEXT)
            .map(Expression::text);
    List<String> words = new ArrayList<>(GAP_WORDS);
    Stream.concat(literals, select.schema().stream().flatMap(column -> column.keys().stream()))
        .forEach(named -> words.remove(Column.fold(named)));
    return words;
  }

  private static void requireFewCells(Select select, Groups groups, List<PartReader> readers) {
    long cells =
        Math.max(
            readers.stream().mapToLong(reader -> reader.part().dimension()).sum(),
            IntStream.rangeClosed(0, select.rollup())
                    .mapToLong(rolled -> groups.count() / groups.span(rolled))
                    .sum()
                * select.outputs().size());
    if (cells > Statistic.MAX_DIMENSION) {
      throw new ExpressionException(
          select.groups().isEmpty() ? select.outputs().get(0).value() : select.groups().get(0),
          String.format(
              Locale.ROOT,
              "the query has %,d cells, and the limit is %,d; use fewer groups, aggregates or bins for quantiles",
              cells,
              Statistic.MAX_DIMENSION));
    }
  }
}
