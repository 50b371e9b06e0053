package dev.antiphon.protocol.query.internal.aggregate;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.Range;
import dev.antiphon.protocol.query.internal.expression.Facts;
import dev.antiphon.protocol.query.internal.expression.Ranges;
import dev.antiphon.protocol.query.internal.expression.Types;
import dev.antiphon.protocol.query.internal.part.CountPart;
import dev.antiphon.protocol.query.internal.part.Estimated;
import dev.antiphon.protocol.query.internal.part.HourglassPart;
import dev.antiphon.protocol.query.internal.part.Part;
import dev.antiphon.protocol.query.internal.part.SumPart;
import dev.antiphon.protocol.query.internal.part.TreePart;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a SQL query, as its aggregates ask for them. This is where the sensitivity is worked
 * out, from the unit of privacy and the groups. A part is made once, however many need it.
 */
public final class Parts {
  private static final String HOURGLASS = "sum and count of";
  private static final BigDecimal GREATEST = BigDecimal.ONE.scaleByPowerOfTen(Checks.DIGITS);
  private static final BigDecimal NARROWEST = BigDecimal.ONE.scaleByPowerOfTen(-Checks.DIGITS);

  /** A part is known by what it does with which argument. */
  private record Key(String measure, Argument argument) {
    @Override
    public String toString() {
      return measure + " " + argument;
    }
  }

  private final Select select;
  private final PrivacyUnit unit;
  private final Types types;
  private final Facts facts;
  private final int groups;
  private final List<Argument> arguments = new ArrayList<>();
  private final Map<Key, Part> parts = new LinkedHashMap<>();

  /** {@code facts} are those of the rows that pass the query's filter. */
  public Parts(Select select, Types types, Facts facts, int groups) {
    this.select = select;
    this.unit = select.unit();
    this.types = types;
    this.facts = facts;
    this.groups = groups;
  }

  /**
   * Returns what the parts read of each row: column {@code i} of their row is argument {@code i}.
   */
  public List<Argument> arguments() {
    return List.copyOf(arguments);
  }

  /** Returns the parts, with those that have the same noise next to each other. */
  public List<Part> all() {
    return parts.values().stream()
        .sorted(Comparator.comparing(Part::kind).thenComparingInt(Part::steps))
        .toList();
  }

  PrivacyUnit unit() {
    return unit;
  }

  /** Returns a call's argument as a bounded number. */
  Argument number(Expression call) {
    Expression value = call.operand(0);
    types.require(value, Column.Type.NUMBER);
    Facts known = facts.given(call.operand(1));
    Range bounds = known.range(value);
    if (!bounds.isBounded()) {
      Optional<Expression> column = unboundedColumn(value, known);
      throw new ExpressionException(
          column.orElse(value),
          column
              .map(
                  one ->
                      call
                          + " needs bounds for "
                          + one
                          + ": give --bounds "
                          + one.text()
                          + "=LO:HI, or limit it with BETWEEN in WHERE")
              .orElse(
                  call
                      + " has no bounds, since it may divide by nearly zero: write LEAST(GREATEST(..., LO), HI)"));
    } else if (bounds.abs().max().compareTo(GREATEST) > 0) {
      throw new ExpressionException(
          value, "the bounds of " + value + " must lie between -1e50 and 1e50");
    }
    if (bounds.width().compareTo(NARROWEST) >= 0) {
      return new Argument(value, call.operand(1), bounds);
    }
    // Noise needs a width. The value must still be clamped to the one point that its bounds leave.
    Expression point =
        Expression.leaf(
            Operator.NUMBER,
            bounds.min().setScale(Checks.DIGITS, RoundingMode.HALF_EVEN).toPlainString());
    return new Argument(
        value.equals(point)
            ? value
            : Expression.of(Operator.LEAST, Expression.of(Operator.GREATEST, value, point), point),
        call.operand(1),
        bounds.hull(
            Range.at(bounds.min().compareTo(NARROWEST) >= 0 ? BigDecimal.ZERO : BigDecimal.ONE)));
  }

  /** Returns an argument that is 1 in the rows that a call counts. */
  Argument presence(Expression value, Expression filter) {
    Expression present = Expression.of(Operator.NOT, Expression.of(Operator.IS_NULL, value));
    Expression counts =
        !facts.given(filter).mayBeNull(value)
            ? filter
            : filter.equals(Expression.TRUE)
                ? present
                : Expression.of(Operator.AND, filter, present);
    return new Argument(Expression.ONE, counts, new Range(BigDecimal.ZERO, BigDecimal.ONE));
  }

  Estimator count(Argument argument) {
    Argument presence = presence(argument.value(), argument.filter());
    if (isEveryRow(argument)) {
      return (totals, group, confidence) ->
          new Estimated(
              BigDecimal.valueOf(totals.rows()),
              Range.at(BigDecimal.valueOf(totals.rows())),
              false);
    }
    for (Argument other : arguments) {
      if (parts.get(new Key(HOURGLASS, other)) instanceof HourglassPart both
          && presence(other.value(), other.filter()).equals(presence)) {
        return both::count;
      }
    }
    // With no groups, a replaced row moves the one count by one at most.
    int steps = select.groups().isEmpty() && !unit.protectsPeople() ? 1 : unit.steps();
    return counter(new Key("count of", presence), false, steps, unit.maxRows());
  }

  Estimator people(Argument presence) {
    return counter(
        new Key("count of people among", presence), true, Math.min(unit.maxRows(), groups), 1);
  }

  Estimator sum(Argument argument) {
    return parts.get(new Key(HOURGLASS, argument)) instanceof HourglassPart both
        ? both::sum
        : sum("sum of", argument, value -> value, argument.bounds());
  }

  /** Returns the sum of a function of an argument, clamped to {@code bounds}. */
  Estimator sum(
      String measure, Argument argument, UnaryOperator<BigDecimal> function, Range bounds) {
    Key key = new Key(measure, argument);
    String name = key.toString();
    Function<Row, @Nullable BigDecimal> cell = cell(argument);
    Function<Row, @Nullable BigDecimal> value =
        row -> {
          BigDecimal number = cell.apply(row);
          return number == null ? null : function.apply(number);
        };
    SumPart part;
    if (!select.groups().isEmpty()) {
      part = SumPart.ofGroups(name, value, bounds, groups, unit.steps(), 1);
    } else if (unit.protectsPeople()) {
      part = SumPart.ofGroups(name, value, bounds, 1, 1, unit.maxRows());
    } else {
      part =
          SumPart.ofTable(
              name,
              value,
              bounds,
              isEveryRow(argument) ? bounds : bounds.hull(Range.at(BigDecimal.ZERO)),
              BigDecimal.ZERO);
    }
    return once(key, part, SumPart.class)::sum;
  }

  Estimator mean(Argument argument) {
    if (!isEveryRow(argument)) {
      Key key = new Key(HOURGLASS, argument);
      return once(
              key,
              new HourglassPart(
                  key.toString(), cell(argument), argument.bounds(), groups, unit.steps()),
              HourglassPart.class)
          ::mean;
    }
    Estimator sum = sum(argument);
    return (totals, group, confidence) ->
        sum.estimate(totals, group, confidence).over(totals.rows()).within(argument.bounds());
  }

  TreePart tree(Argument argument) {
    int levels = TreePart.levelsFor(select.quantileBins());
    Key key = new Key("quantiles of", argument);
    return once(
        key,
        new TreePart(
            key.toString(),
            cell(argument),
            argument.bounds(),
            groups,
            levels,
            unit.steps(),
            unit.maxRows()),
        TreePart.class);
  }

  private Estimator counter(Key key, boolean people, int steps, int stepsInOneTotal) {
    Function<Row, @Nullable BigDecimal> cell = cell(key.argument());
    return once(
            key,
            new CountPart(
                key.toString(),
                row -> cell.apply(row) != null,
                people,
                groups,
                steps,
                stepsInOneTotal),
            CountPart.class)
        ::count;
  }

  /** Returns whether an argument has a value in every row of a table whose row count is public. */
  private boolean isEveryRow(Argument argument) {
    return !unit.protectsPeople()
        && select.groups().isEmpty()
        && select.where().equals(Expression.TRUE)
        && argument.filter().equals(Expression.TRUE)
        && !facts.mayBeNull(argument.value());
  }

  private Function<Row, @Nullable BigDecimal> cell(Argument argument) {
    if (!arguments.contains(argument)) {
      arguments.add(argument);
    }
    int column = arguments.indexOf(argument);
    return row -> row.number(column);
  }

  private <T extends Part> T once(Key key, T part, Class<T> type) {
    return type.cast(parts.computeIfAbsent(key, unused -> part));
  }

  private static Optional<Expression> unboundedColumn(Expression e, Facts known) {
    if (known.range(e).isBounded()) {
      return Optional.empty();
    }
    return e.operator() == Operator.COLUMN
        ? Optional.of(e)
        : Ranges.sources(e)
            .mapToObj(i -> unboundedColumn(e.operand(i), known))
            .flatMap(Optional::stream)
            .findFirst();
  }
}
