package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the declared columns and the query's own conditions say of an expression: its bounds, its
 * keys, and whether it can be NULL. No cell has a say. Privacy does not rest on any of it, since a
 * value is clamped to its bounds afterwards and a row with another key is left out. Immutable.
 */
public final class Deductions {
  /** The most groups that a query may have. */
  public static final int MAX_KEYS = 100_000;

  /** What conditions say of one expression, which in any case is not NULL. */
  private record Known(Range range, @Nullable List<Object> values) {}

  private final Types types;
  private final Map<Expression, Known> known;

  private final Function<Expression, Optional<Defined>> definitions;

  /** What a column of a subquery stands for, and what is known inside that. */
  private record Defined(Expression value, Deductions inside) {}

  public Deductions(Types types) {
    this(types, Map.of(), column -> Optional.empty());
  }

  private Deductions(
      Types types,
      Map<Expression, Known> known,
      Function<Expression, Optional<Defined>> definitions) {
    this.types = types;
    this.known = known;
    this.definitions = definitions;
  }

  /**
   * Returns the facts about columns that stand, by their folded names, for expressions of these.
   */
  public Deductions through(Map<String, Expression> values, Types outer) {
    return new Deductions(
        outer,
        Map.of(),
        column ->
            Optional.ofNullable(values.get(Column.fold(column.text())))
                .map(value -> new Defined(value, this)));
  }

  /** Returns the facts about the rows that meet a condition. */
  public Deductions given(Expression condition) {
    Deductions more = new Deductions(types, new HashMap<>(known), definitions);
    more.learn(condition);
    return more;
  }

  public Range range(Expression e) {
    Range range =
        e.operator() == Operator.COLUMN
            ? declared(e)
            : SqlFunction.of(e).range(e, i -> inside(e, i).range(e.operand(i)));
    Known more = known.get(e);
    return more == null ? range : range.clamp(more.range());
  }

  public boolean mayBeNull(Expression e) {
    if (known.containsKey(e)) {
      return false;
    }
    return e.operator() == Operator.COLUMN
        ? definitions
            .apply(e)
            .map(one -> one.inside().mayBeNull(one.value()))
            .orElse(types.column(e).gaps())
        : SqlFunction.of(e).mayBeNull(e, this::mayBeNull);
  }

  /** Returns the values that an expression can take, if they are known and few enough. */
  public Optional<List<Object>> keys(Expression e) {
    if (e.operator() == Operator.COLUMN && !types.column(e).keys().isEmpty()) {
      return Optional.of(declaredKeys(e));
    }
    return Optional.ofNullable(known.get(e))
        .map(Known::values)
        .or(() -> derivedKeys(e))
        .or(() -> wholeNumbers(e))
        .map(Deductions::distinct);
  }

  private Optional<List<Object>> derivedKeys(Expression e) {
    if (types.of(e) == Column.Type.BOOLEAN) {
      return Optional.of(List.of(false, true));
    } else if (e.operator() == Operator.COLUMN) {
      return definitions
          .apply(e)
          .filter(one -> types.column(e).bounds() == null)
          .flatMap(one -> one.inside().keys(one.value()));
    } else if (e.operator() == Operator.AGGREGATE) {
      return PersonAggregates.picks(e) ? inside(e, 0).keys(e.operand(0)) : Optional.empty();
    }
    boolean choice = e.operator() == Operator.CASE || e.operator() == Operator.COALESCE;
    List<List<Object>> lists = new ArrayList<>();
    long combinations = choice ? 0 : 1;
    for (int i :
        (choice ? SqlFunction.sources(e) : IntStream.range(0, e.operands().size())).toArray()) {
      List<Object> keys = inside(e, i).keys(e.operand(i)).orElse(null);
      if (keys == null) {
        return Optional.empty();
      }
      lists.add(keys);
      combinations = choice ? combinations + keys.size() : combinations * keys.size();
      if (combinations > MAX_KEYS) {
        return Optional.empty();
      }
    }
    return Optional.of(
        choice
            ? lists.stream().flatMap(List::stream).toList()
            : results(e, lists, (int) combinations));
  }

  private List<Object> results(Expression e, List<List<Object>> operands, int combinations) {
    // A cast keeps the order in which its keys were listed.
    Set<Object> results =
        e.operator() == Operator.TO_NUMBER ? new LinkedHashSet<>() : new TreeSet<>(Values::compare);
    Object[] values = new Object[operands.size()];
    for (int combination = 0; combination < combinations; combination++) {
      for (int i = 0, rest = combination; i < values.length; rest /= operands.get(i++).size()) {
        values[i] = operands.get(i).get(rest % operands.get(i).size());
      }
      Optional.ofNullable(SqlFunction.of(e).value(e, values, types.exactCase()))
          .ifPresent(results::add);
    }
    return List.copyOf(results);
  }

  private Optional<List<Object>> wholeNumbers(Expression e) {
    Range range = range(e);
    SqlFunction function = SqlFunction.of(e);
    BigDecimal step = function.step(e);
    if (!isWhole(e)
        || !range.isBounded()
        || range.width().compareTo(step.multiply(BigDecimal.valueOf(MAX_KEYS))) >= 0) {
      return Optional.empty();
    }
    BigDecimal first = range.min().divide(step, 0, RoundingMode.CEILING).multiply(step);
    return Optional.of(
        Stream.iterate(first, key -> key.compareTo(range.max()) <= 0, step::add)
            .filter(key -> function.reaches(e, key))
            .map(Object.class::cast)
            .toList());
  }

  private boolean isWhole(Expression e) {
    if (e.operator() != Operator.COLUMN) {
      return SqlFunction.of(e).isWhole(e, this::isWhole);
    }
    return definitions
        .apply(e)
        .map(one -> one.inside().isWhole(one.value()))
        .orElse(types.of(e) == Column.Type.DATE);
  }

  private Range declared(Expression e) {
    ColumnSchema column = types.column(e);
    Bounds bounds = column.bounds();
    if (bounds != null) {
      return Range.of(bounds);
    }
    return definitions
        .apply(e)
        .filter(one -> column.keys().isEmpty())
        .map(one -> one.inside().range(one.value()))
        .orElseGet(() -> hull(declaredKeys(e)));
  }

  private List<Object> declaredKeys(Expression e) {
    ColumnSchema column = types.column(e);
    return column.keys().stream()
        .map(key -> Objects.requireNonNull(Values.parse(key, column.type(), types.exactCase())))
        .toList();
  }

  /**
   * A branch of a CASE is taken only where its condition holds, and an argument where its filter
   * does.
   */
  private Deductions inside(Expression e, int operand) {
    if (e.operator() == Operator.AGGREGATE && operand == 0) {
      return given(e.operand(1));
    }
    return e.operator() == Operator.CASE && operand % 2 == 1 ? given(e.operand(operand - 1)) : this;
  }

  private void learn(Expression condition) {
    List<Expression> x = condition.operands();
    switch (condition.operator()) {
      case AND -> x.forEach(this::learn);
      case LESS, AT_MOST -> ordered(x.get(0), x.get(1));
      case GREATER, AT_LEAST -> ordered(x.get(1), x.get(0));
      case BETWEEN -> {
        ordered(x.get(1), x.get(0));
        ordered(x.get(0), x.get(2));
      }
      case IN -> oneOf(x.get(0), x.subList(1, x.size()));
      case EQUAL -> {
        oneOf(x.get(0), x.subList(1, 2));
        oneOf(x.get(1), x.subList(0, 1));
      }
      case NOT -> {
        if (x.get(0).operator() == Operator.IS_NULL) {
          note(x.get(0).operand(0), Range.ALL, null);
        }
      }
      default -> {}
    }
  }

  private void ordered(Expression lesser, Expression greater) {
    note(
        lesser,
        new Range(null, types.constant(greater) instanceof BigDecimal end ? end : null),
        null);
    note(
        greater,
        new Range(types.constant(lesser) instanceof BigDecimal end ? end : null, null),
        null);
  }

  private void oneOf(Expression e, List<Expression> choices) {
    if (choices.stream().allMatch(Evaluator::isConstant)) {
      List<Object> values = new ArrayList<>();
      choices.forEach(choice -> Optional.ofNullable(types.constant(choice)).ifPresent(values::add));
      note(e, hull(values), values);
    }
  }

  private void note(Expression e, Range range, @Nullable List<Object> values) {
    if (!Evaluator.isConstant(e)) {
      known.merge(
          e,
          new Known(range, values),
          (old, fresh) ->
              new Known(old.range().clamp(range), values == null ? old.values() : values));
    }
  }

  private static Range hull(List<Object> values) {
    return values.stream()
        .filter(BigDecimal.class::isInstance)
        .map(value -> Range.at((BigDecimal) value))
        .reduce(Range::hull)
        .orElse(Range.ALL);
  }

  private static List<Object> distinct(List<Object> values) {
    Set<Object> seen = new TreeSet<>(Values::compare);
    return values.stream().filter(seen::add).toList();
  }
}
