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
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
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

  /**
   * A row of the answer: a group, or a subtotal that is group 0 of its own totals.
   *
   * @param inputs its keys, and then the values of the aggregates and the like
   */
  private record Line(NoisyTotals totals, int group, @Nullable Object[] inputs) {}

  /** The rows that one sum of a window adds up, with its intervals by their confidence. */
  private record Partition(List<Line> lines, Map<Double, Range> intervals) {}

  private record Sorted(Line line, @Nullable Object[] order) {}

  private final Select select;
  private final Types types;
  private final Groups groups;
  private final Map<Expression, Estimator> estimators;
  private final NoisyTotals totals;
  private final List<Expression> inputs = new ArrayList<>();
  private final Map<Expression, IdentityHashMap<Line, Partition>> partitions = new HashMap<>();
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
    Stream.of(
            select.outputs().stream().map(Select.Output::value),
            Stream.of(select.having()),
            select.order().stream().map(Select.Order::value))
        .flatMap(each -> each)
        .flatMap(SelectReader::ofAnswer)
        .distinct()
        .forEach(inputs::add);
  }

  /** Returns the table, with these notes before its own. */
  public Answer read(List<String> ofQuery) {
    List<Line> lines =
        lines()
            .filter(line -> Boolean.TRUE.equals(evaluate(select.having(), line.inputs())))
            .toList();
    inputs.stream()
        .filter(e -> e.operator() == Operator.WINDOW_SUM)
        .forEach(window -> addUp(window, lines));
    List<Line> shown =
        lines.stream()
            .map(
                line ->
                    new Sorted(
                        line,
                        select.order().stream()
                            .map(key -> evaluate(key.value(), line.inputs()))
                            .toArray()))
            .sorted(this::compare)
            .skip(select.offset())
            .limit(select.limit())
            .map(Sorted::line)
            .toList();
    List<List<ResultTable.Cell>> table =
        shown.stream()
            .map(
                line ->
                    select.outputs().stream().map(output -> cell(output.value(), line)).toList())
            .toList();
    return new Answer(
        List.of(), table, Stream.concat(ofQuery.stream(), notes(shown).stream()).toList());
  }

  /** Each subtotal follows the last of its groups. */
  private Stream<Line> lines() {
    int[] spans = IntStream.rangeClosed(0, select.rollup()).map(groups::span).toArray();
    return IntStream.range(0, groups.count())
        .boxed()
        .flatMap(
            last ->
                IntStream.range(0, spans.length)
                    .filter(rolled -> (last + 1) % spans[rolled] == 0)
                    .mapToObj(rolled -> line(last, spans[rolled], rolled)));
  }

  /** Returns the row of so many groups, which differ in their last {@code rolled} keys. */
  private Line line(int last, int span, int rolled) {
    @Nullable Object[] values = new Object[inputs.size()];
    Line line =
        span == 1
            ? new Line(totals, last, values)
            : new Line(
                totals.merging(
                    IntStream.rangeClosed(last + 1 - span, last).toArray(), groups.count()),
                0,
                values);
    int keys = select.groups().size();
    groups.keysOf(last, values);
    Arrays.fill(values, keys - rolled, keys, null);
    for (int i = keys; i < values.length; i++) {
      Expression input = inputs.get(i);
      if (input.operator() == Operator.AGGREGATE) {
        values[i] = estimate(input, line, NoisyTotals.CONFIDENCE).value().round(Values.DIGITS);
      } else if (input.operator() == Operator.GROUPING) {
        values[i] =
            inputs.indexOf(input.operand(0)) < keys - rolled ? BigDecimal.ZERO : BigDecimal.ONE;
      }
    }
    return line;
  }

  private void addUp(Expression window, List<Line> lines) {
    Map<@Nullable Object[], List<Line>> alike =
        new TreeMap<>((a, b) -> Arrays.compare(a, b, Comparator.nullsLast(Values::compare)));
    for (Line line : lines) {
      alike
          .computeIfAbsent(
              window.operands().stream().skip(1).map(key -> evaluate(key, line.inputs())).toArray(),
              fresh -> new ArrayList<>())
          .add(line);
    }
    IdentityHashMap<Line, Partition> ofLines = new IdentityHashMap<>();
    partitions.put(window, ofLines);
    int place = inputs.indexOf(window);
    for (List<Line> members : alike.values()) {
      Partition partition = new Partition(members, new HashMap<>());
      BigDecimal sum =
          terms(window, members)
              .map(line -> (BigDecimal) evaluate(window.operand(0), line.inputs()))
              .reduce(BigDecimal::add)
              .orElse(null);
      for (Line line : members) {
        line.inputs()[place] = sum;
        ofLines.put(line, partition);
      }
    }
  }

  private Stream<Line> terms(Expression window, List<Line> lines) {
    return lines.stream().filter(line -> evaluate(window.operand(0), line.inputs()) != null);
  }

  /** A sum of counts or of sums is one of merged groups. The terms of any other share the risk. */
  private Range intervalOfSum(Expression window, List<Line> lines, double confidence) {
    Expression term = window.operand(0);
    if (select.rollup() == 0
        && term.operator() == Operator.AGGREGATE
        && term.text().matches("SUM|COUNT.*")) {
      NoisyTotals merged =
          totals.merging(lines.stream().mapToInt(Line::group).toArray(), groups.count());
      return interval(term, new Line(merged, 0, new Object[0]), confidence);
    }
    double each =
        1
            - (1 - confidence)
                / (double) (lines.size() * Math.max(1, calls(term).distinct().count()));
    return terms(window, lines)
        .map(line -> interval(term, line, each))
        .reduce(Range::plus)
        .orElse(Range.ALL);
  }

  private int compare(Sorted left, Sorted right) {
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
    long calls = estimates(e).distinct().count();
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
      return estimate(e, line, confidence).interval().widened(Values.DIGITS.getPrecision());
    } else if (calls(e).findAny().isEmpty()) {
      return evaluate(e, line.inputs()) instanceof BigDecimal exact ? Range.at(exact) : Range.ALL;
    } else if (e.operator() == Operator.WINDOW_SUM) {
      Partition partition =
          Objects.requireNonNull(Objects.requireNonNull(partitions.get(e)).get(line));
      return partition
          .intervals()
          .computeIfAbsent(confidence, fresh -> intervalOfSum(e, partition.lines(), confidence));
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
                              call -> estimate(call, line, NoisyTotals.CONFIDENCE).mayBeEmpty()))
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

  private Estimated estimate(Expression call, Line line, double confidence) {
    return Objects.requireNonNull(estimators.get(call))
        .estimate(line.totals(), line.group(), confidence);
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

  /** Returns what has an interval of its own: aggregates, and the sums of windows over them. */
  private static Stream<Expression> estimates(Expression e) {
    if (e.operator() == Operator.AGGREGATE || e.operator() == Operator.WINDOW_SUM) {
      return calls(e).limit(1).map(any -> e);
    }
    return e.operands().stream().flatMap(SelectReader::estimates);
  }

  private static Stream<Expression> ofAnswer(Expression e) {
    boolean own = e.operator() == Operator.WINDOW_SUM || e.operator() == Operator.GROUPING;
    return Stream.concat(
        e.operands().stream().flatMap(SelectReader::ofAnswer), own ? Stream.of(e) : Stream.empty());
  }
}
