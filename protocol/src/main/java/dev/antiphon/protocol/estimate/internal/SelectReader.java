package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.expression.Evaluator;
import dev.antiphon.protocol.query.internal.expression.Groups;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.SqlFunction;
import dev.antiphon.protocol.query.internal.expression.SqlText;
import dev.antiphon.protocol.query.internal.expression.TextValue;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.internal.expression.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a SQL query's table from the noisy totals alone, so HAVING, ORDER BY and arithmetic cost
 * nothing.
 */
public final class SelectReader {
  private static final int GROUPS_NAMED = 10;

  /** A group, with its keys and then the values of the aggregates. */
  private record Line(int group, @Nullable Object[] inputs, @Nullable Object[] order) {}

  private final Select select;
  private final Types types;
  private final Groups groups;
  private final Map<Expression, Estimator> estimators;
  private final NoisyTotals totals;
  private final List<Expression> inputs = new ArrayList<>();
  private final IdentityHashMap<Expression, Evaluator> evaluators = new IdentityHashMap<>();

  public SelectReader(
      Select select,
      Types types,
      Groups groups,
      Map<Expression, Estimator> estimators,
      NoisyTotals totals) {
    this.select = select;
    this.types = types;
    this.groups = groups;
    this.estimators = estimators;
    this.totals = totals;
    inputs.addAll(select.groups());
    inputs.addAll(estimators.keySet());
  }

  public Answer read() {
    List<Line> shown =
        IntStream.range(0, groups.count())
            .mapToObj(this::line)
            .filter(line -> Boolean.TRUE.equals(evaluate(select.having(), line.inputs())))
            .sorted(this::compare)
            .limit(select.limit())
            .toList();
    List<List<ResultTable.Cell>> table =
        shown.stream()
            .map(
                line ->
                    select.outputs().stream().map(output -> cell(output.value(), line)).toList())
            .toList();
    return new Answer(List.of(), table, notes(shown));
  }

  private Line line(int group) {
    @Nullable Object[] values = new Object[inputs.size()];
    groups.keysOf(group, values);
    for (int i = select.groups().size(); i < values.length; i++) {
      values[i] =
          estimate(inputs.get(i), group, NoisyTotals.CONFIDENCE).value().round(Values.DIGITS);
    }
    @Nullable Object[] order = new Object[select.order().size()];
    for (int i = 0; i < order.length; i++) {
      order[i] = evaluate(select.order().get(i).value(), values);
    }
    return new Line(group, values, order);
  }

  private int compare(Line left, Line right) {
    int order = 0;
    for (int i = 0; i < left.order().length && order == 0; i++) {
      Select.Order key = select.order().get(i);
      Object a = left.order()[i];
      Object b = right.order()[i];
      if (a == null || b == null) {
        order = Boolean.compare(a == null, b == null) * (key.nullsFirst() ? -1 : 1);
      } else {
        order = key.descending() ? Values.compare(b, a) : Values.compare(a, b);
      }
    }
    return order;
  }

  /** The aggregates of one cell share the chance that an interval fails. */
  private ResultTable.Cell cell(Expression e, Line line) {
    long calls = calls(e).distinct().count();
    Object value = displayed(e, evaluate(e, line.inputs()));
    if (calls == 0 || types.of(e) != Column.Type.NUMBER) {
      return new ResultTable.Cell(value, null);
    }
    Range range =
        interval(
            e,
            line,
            calls == 1
                ? NoisyTotals.CONFIDENCE
                : 1 - (1 - NoisyTotals.CONFIDENCE) / (double) calls);
    return new ResultTable.Cell(value, new ResultTable.Ends(range.low(), range.high()));
  }

  private Range interval(Expression e, Line line, double confidence) {
    if (e.operator() == Operator.AGGREGATE) {
      return estimate(e, line.group(), confidence).interval().widened(Values.DIGITS.getPrecision());
    } else if (calls(e).findAny().isEmpty()) {
      return evaluate(e, line.inputs()) instanceof BigDecimal exact ? Range.at(exact) : Range.ALL;
    }
    return SqlFunction.of(e).range(e, i -> interval(e.operand(i), line, confidence));
  }

  private List<String> notes(List<Line> shown) {
    List<String> named = new ArrayList<>();
    for (Line line : shown) {
      List<String> columns =
          select.outputs().stream()
              .filter(
                  output ->
                      calls(output.value())
                          .anyMatch(
                              call ->
                                  estimate(call, line.group(), NoisyTotals.CONFIDENCE)
                                      .mayBeEmpty()))
              .map(Select.Output::name)
              .toList();
      if (!columns.isEmpty()) {
        named.add(
            SqlText.list(columns) + (select.groups().isEmpty() ? "" : " where " + keys(line)));
      }
    }
    int more = named.size() - GROUPS_NAMED;
    return named.isEmpty()
        ? List.of()
        : List.of(
            ("The noisy count cannot be told from zero for "
                    + String.join("; ", named.subList(0, Math.min(named.size(), GROUPS_NAMED))))
                + (more > 0 ? "; and in " + more + " more groups" : "")
                + ". A mean, a spread or a quantile rests on a count of its own, and then has its whole range as its interval.");
  }

  private String keys(Line line) {
    return IntStream.range(0, select.groups().size())
        .mapToObj(
            i -> {
              Object key = displayed(inputs.get(i), line.inputs()[i]);
              return inputs.get(i)
                  + " = "
                  + (key instanceof BigDecimal number ? number.toPlainString() : key);
            })
        .collect(Collectors.joining(" and "));
  }

  private @Nullable Object displayed(Expression e, @Nullable Object value) {
    Column.Type type = types.of(e);
    if (value instanceof BigDecimal time && type != null && type.isTime()) {
      return Values.written(time, type);
    }
    return value instanceof TextValue text ? text.written() : value;
  }

  private Estimated estimate(Expression call, int group, double confidence) {
    return Objects.requireNonNull(estimators.get(call)).estimate(totals, group, confidence);
  }

  private @Nullable Object evaluate(Expression e, @Nullable Object[] values) {
    return evaluators
        .computeIfAbsent(e, fresh -> new Evaluator(fresh, inputs::indexOf, select.exactCase()))
        .evaluate(values);
  }

  private static Stream<Expression> calls(Expression e) {
    return e.operator() == Operator.AGGREGATE
        ? Stream.of(e)
        : e.operands().stream().flatMap(SelectReader::calls);
  }
}
