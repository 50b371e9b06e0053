package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.totals.internal.Instruction;
import dev.antiphon.protocol.totals.internal.Operation;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The aggregates over the rows of one person. They need no bounds and no noise, since only what the
 * outer query makes of them is released. Each runs along a person's rows, and is complete at the
 * last.
 */
public final class PersonAggregates {
  /** The aggregates whose value is that of one of the rows. */
  private static final Set<String> PICKING = Set.of("MIN", "MAX", "BOOL_AND", "BOOL_OR");

  private static final List<String> NAMES =
      List.of(
          "AVG",
          "BOOL_AND",
          "BOOL_OR",
          "COUNT",
          "MAX",
          "MIN",
          "STDDEV_POP",
          "STDDEV_SAMP",
          "SUM",
          "VAR_POP",
          "VAR_SAMP");

  /** The most keys of a text whose least or greatest is taken. */
  private static final int MAX_KEYS = 256;

  private final RowCode rows;
  private final Expression where;
  private final Deductions known;

  /** {@code known} is what holds of the rows that pass {@code where}. */
  public PersonAggregates(RowCode rows, Expression where, Deductions known) {
    this.rows = rows;
    this.where = where;
    this.known = known;
  }

  /** Refuses an aggregate that is not one of these, or has the wrong type of argument. */
  public static void check(Expression call, Types types) {
    if (!NAMES.contains(call.text()) || call.operands().size() != 2) {
      throw new ExpressionException(
          call,
          call
              + " cannot be taken over the rows of one person; there the aggregates are "
              + SqlText.list(NAMES));
    } else if (call.text().startsWith("BOOL")) {
      types.require(call.operand(0), Column.Type.BOOLEAN);
    } else if (!picks(call) && !isCount(call)) {
      types.require(call.operand(0), Column.Type.NUMBER);
    }
  }

  /** Returns the code in which these names stand for expressions of a person's aggregates. */
  public RowCode columns(Map<String, Expression> definitions) {
    Map<String, RowValue> made = new HashMap<>();
    return new RowCode(
        rows,
        e -> {
          String name = Column.fold(e.text());
          Expression definition = e.operator() == Operator.COLUMN ? definitions.get(name) : null;
          return definition == null ? null : made.computeIfAbsent(name, fresh -> of(definition));
        });
  }

  /** Keeps a value only in the last row of a person who has any rows, and who meets a condition. */
  public RowValue oncePerPerson(Expression having, RowValue value) {
    RowValue any = rows.less(rows.whole(0), count(rows.where(where, rows.whole(1))));
    RowValue kept = rows.and(rows.and(rows.write(new Instruction.Last()), any), of(having));
    return rows.choose(kept, value, rows.constant(null));
  }

  /** Returns whether an aggregate has the type of its argument. */
  public static boolean picks(Expression call) {
    return PICKING.contains(call.text());
  }

  static Range range(Expression call, Range argument) {
    if (picks(call) || call.text().equals("AVG")) {
      return argument;
    } else if (call.text().equals("SUM")) {
      return argument.low() != null && argument.min().signum() >= 0
          ? new Range(argument.low(), null)
          : Range.ALL;
    }
    boolean everyRow =
        isCount(call) && call.operands().equals(List.of(Expression.ONE, Expression.TRUE));
    return new Range(everyRow ? BigDecimal.ONE : BigDecimal.ZERO, null);
  }

  static boolean mayBeNull(Expression call, Predicate<Expression> operands) {
    return !isCount(call)
        && (!picks(call)
            || !call.operand(1).equals(Expression.TRUE)
            || operands.test(call.operand(0)));
  }

  static boolean isWhole(Expression call, Predicate<Expression> operands) {
    return isCount(call)
        || ((picks(call) || call.text().equals("SUM")) && operands.test(call.operand(0)));
  }

  private static boolean isCount(Expression call) {
    return call.text().equals("COUNT");
  }

  private RowValue of(Expression e) {
    return new RowCode(rows, node -> node.operator() == Operator.AGGREGATE ? aggregate(node) : null)
        .of(e);
  }

  private RowValue aggregate(Expression call) {
    RowValue value = rows.where(where, rows.where(call.operand(1), rows.of(call.operand(0))));
    if (picks(call)) {
      boolean least = call.text().equals("MIN") || call.text().equals("BOOL_AND");
      return value.text() == null ? extreme(value, least) : extremeKey(call, value, least);
    }
    RowValue count = count(value);
    return switch (call.text()) {
      case "COUNT" -> count;
      case "SUM" -> rows.choose(rows.less(rows.whole(0), count), sum(value), rows.constant(null));
      case "AVG" -> rows.over(sum(value), count);
      default -> spread(call.text(), value, count);
    };
  }

  private RowValue spread(String name, RowValue value, RowValue count) {
    RowValue filled = rows.coalesce(value, rows.whole(0));
    RowValue squares =
        rows.times(
            count, running(Operation.ADD, rows.times(filled, filled), RowValue.Origin.ARITHMETIC));
    RowValue excess = rows.minus(squares, rows.times(sum(value), sum(value)));
    RowValue free = name.endsWith("_POP") ? count : rows.minus(count, rows.whole(1));
    RowValue variance = rows.over(rows.greatest(excess, rows.whole(0)), rows.times(count, free));
    return name.startsWith("VAR") ? variance : Powers.sqrt(rows, variance);
  }

  private RowValue count(RowValue value) {
    return running(Operation.ADD, rows.not(rows.isNull(value)), RowValue.Origin.EXACT);
  }

  /** A person's sum that passes the limits of arithmetic is NULL from there on. */
  private RowValue sum(RowValue value) {
    return running(
        Operation.ADD,
        rows.limited(rows.coalesce(value, rows.whole(0))),
        RowValue.Origin.ARITHMETIC);
  }

  private RowValue extreme(RowValue value, boolean least) {
    return least
        ? running(Operation.LESSER, value, value.origin())
        : rows.negate(extreme(rows.negate(value), true));
  }

  /** Text has no running value, but its place among public keys has. */
  private RowValue extremeKey(Expression call, RowValue value, boolean least) {
    List<Object> keys =
        known
            .keys(call)
            .filter(some -> !some.isEmpty() && some.size() <= MAX_KEYS)
            .orElseThrow(
                () ->
                    new ExpressionException(
                        call,
                        call
                            + " of text needs at most "
                            + MAX_KEYS
                            + " public keys: declare the keys of "
                            + call.operand(0)
                            + ", or list them with IN in WHERE"))
            .stream()
            .sorted(Values::compare)
            .toList();
    RowValue place = extreme(KeySearch.place(rows, value, keys), least);
    return rows.choose(rows.isNull(place), rows.constant(null), keyAt(place, keys, 0, keys.size()));
  }

  private RowValue keyAt(RowValue place, List<Object> keys, int from, int to) {
    int middle = (from + to) / 2;
    return middle == from
        ? rows.constant(keys.get(from))
        : rows.choose(
            rows.less(place, rows.whole(middle)),
            keyAt(place, keys, from, middle),
            keyAt(place, keys, middle, to));
  }

  private RowValue running(Operation operation, RowValue value, RowValue.Origin origin) {
    return new RowValue(
        rows.write(new Instruction.Running(operation, value.line())).line(), origin, null);
  }
}
