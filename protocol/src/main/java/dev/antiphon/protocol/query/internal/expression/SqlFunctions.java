package dev.antiphon.protocol.query.internal.expression;

import static dev.antiphon.protocol.query.internal.expression.SqlFunction.call;
import static dev.antiphon.protocol.query.internal.expression.SqlFunction.infix;
import static dev.antiphon.protocol.query.internal.expression.SqlFunction.written;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table of SQL's operators and functions. An entry says how one is written, its types, its
 * value on public inputs, its instructions for rows, and what it does to bounds and to NULL. {@link
 * NumberFunctions}, {@link TimeFunctions} and {@link TextFunctions} hold parts of it.
 */
final class SqlFunctions {
  private SqlFunctions() {}

  static SqlFunction entry(Operator operator) {
    return switch (operator) {
      case COLUMN ->
          written(e -> SqlText.name(e.text()))
              .typed((e, types) -> types.column(e).type())
              .onRows((e, x, code) -> code.column(e.text()));
      case AGGREGATE -> aggregate();
      case WINDOW_SUM -> windowSum();
      case GROUPING -> call().gives(Column.Type.NUMBER);
      case NUMBER -> literal(Column.Type.NUMBER, Expression::text);
      case TEXT -> literal(Column.Type.TEXT, e -> SqlText.quoted(e.text()));
      case DATE -> literal(Column.Type.DATE, e -> "DATE '" + e.text() + "'");
      case TIMESTAMP -> literal(Column.Type.TIMESTAMP, e -> "TIMESTAMP '" + e.text() + "'");
      case TRUE, FALSE -> literal(Column.Type.BOOLEAN, e -> operator.name());
      case NULL ->
          written(e -> "NULL")
              .onPublicValues((e, x, exactCase) -> null)
              .onRows((e, x, code) -> code.constant(null));
      case ADD, SUBTRACT, MULTIPLY, DIVIDE -> arithmetic(operator);
      case ABS ->
          unary(numeric(call()), (e, a) -> a.abs())
              .ranging((e, x) -> x.apply(0).abs())
              .onRows((e, x, code) -> code.withSignOf(x.get(0), code.limited(x.get(0))));
      case FLOOR ->
          rounding(call(), (e, a) -> a.setScale(0, RoundingMode.FLOOR))
              .onRows((e, x, code) -> code.floor(x.get(0)));
      case CEILING ->
          rounding(call(), (e, a) -> a.setScale(0, RoundingMode.CEILING))
              .onRows((e, x, code) -> code.negate(code.floor(code.negate(x.get(0)))));
      case ROUND -> round();
      case MODULO, LN, LOG10, EXP, SQRT, POWER, TO_NUMBER, TO_INTEGER, INDICATOR ->
          NumberFunctions.entry(operator);
      case YEAR,
          QUARTER,
          MONTH,
          DAY,
          DOW,
          ISODOW,
          DOY,
          WEEK,
          ISOYEAR,
          HOUR,
          MINUTE,
          SECOND,
          EPOCH,
          TO_DATE,
          TO_TIMESTAMP,
          DATE_ADD,
          TIMESTAMP_ADD,
          DATE_TRUNC,
          TIMESTAMP_TRUNC ->
          TimeFunctions.entry(operator);
      case LIKE, LOWER, UPPER, TRIM, SUBSTRING, LEFT, RIGHT, LENGTH ->
          TextFunctions.entry(operator);
      case LEAST -> extreme(1, Range::least);
      case GREATEST -> extreme(-1, Range::greatest);
      case COALESCE -> coalesce();
      case CASE -> choice();
      case EQUAL -> comparison("=", false, true, false);
      case NOT_EQUAL -> comparison("<>", true, false, true);
      case LESS -> comparison("<", true, false, false);
      case AT_MOST -> comparison("<=", true, true, false);
      case GREATER -> comparison(">", false, false, true);
      case AT_LEAST -> comparison(">=", false, true, true);
      case BETWEEN -> between();
      case IN -> in();
      case IS_NULL -> isNull();
      case NOT -> not();
      case AND ->
          logical(infix(SqlText.AND, "AND"))
              .onPublicValues((e, x, exactCase) -> join(false, x))
              .onRows((e, x, code) -> fold(x, code::and));
      case OR ->
          logical(infix(SqlText.OR, "OR"))
              .onPublicValues((e, x, exactCase) -> join(true, x))
              .onRows((e, x, code) -> fold(x, code::or));
    };
  }

  /** Its range and the rest are those of an aggregate over the rows of one person. */
  private static SqlFunction aggregate() {
    return written(SqlText::aggregate)
        .gives(Column.Type.NUMBER)
        .typed(
            (e, types) -> {
              Column.Type argument = types.of(e.operand(0));
              types.require(e.operand(1), Column.Type.BOOLEAN);
              return PersonAggregates.picks(e) ? argument : Column.Type.NUMBER;
            })
        .ranging((e, x) -> PersonAggregates.range(e, x.apply(0)))
        .nullWhen(PersonAggregates::mayBeNull)
        .wholeWhen(PersonAggregates::isWhole);
  }

  private static SqlFunction windowSum() {
    return written(SqlText::windowSum)
        .gives(Column.Type.NUMBER)
        .typed(
            (e, types) -> {
              types.require(e.operand(0), Column.Type.NUMBER);
              e.operands().stream().skip(1).forEach(types::of);
              return Column.Type.NUMBER;
            });
  }

  private static SqlFunction isNull() {
    return test(written(SqlText.COMPARISON, e -> SqlText.operand(e, 0) + " IS NULL"))
        .onPublicValues((e, x, exactCase) -> x[0] == null)
        .nullWhen((e, operands) -> false)
        .onRows((e, x, code) -> code.isNull(x.get(0)));
  }

  private static SqlFunction not() {
    return logical(written(SqlText.NOT, e -> "NOT " + SqlText.operand(e, 0)))
        .onPublicValues(
            (e, x, exactCase) -> x[0] instanceof Boolean truth ? Boolean.valueOf(!truth) : null)
        .onRows((e, x, code) -> code.not(x.get(0)));
  }

  private static SqlFunction literal(Column.Type type, Function<Expression, String> text) {
    BiFunction<Expression, Boolean, @Nullable Object> value =
        (e, exactCase) ->
            Values.parse(type == Column.Type.BOOLEAN ? text.apply(e) : e.text(), type, exactCase);
    return written(text)
        .gives(type)
        .onPublicValues((e, x, exactCase) -> value.apply(e, exactCase))
        .ranging(
            (e, x) ->
                value.apply(e, false) instanceof BigDecimal point ? Range.at(point) : Range.ALL)
        .wholeWhen(
            (e, operands) ->
                value.apply(e, false) instanceof BigDecimal point && point.scale() <= 0)
        .nullWhen((e, operands) -> false)
        .onRows((e, x, code) -> code.constant(value.apply(e, code.exactCase())));
  }

  /** Rounds halves away from zero. A number that has no digit so far right stays as it is. */
  private static SqlFunction round() {
    return rounding(
            written(e -> "ROUND(" + e.operand(0) + ", " + e.text() + ")"),
            (e, a) ->
                a.setScale(Math.min(a.scale(), Integer.parseInt(e.text())), RoundingMode.HALF_UP))
        .wholeWhen((e, operands) -> e.text().equals("0"))
        .onRows((e, x, code) -> rounded(code, x.get(0), Integer.parseInt(e.text())));
  }

  static RowValue rounded(RowCode code, RowValue number, int places) {
    RowValue value = code.limited(number);
    RowValue scale = code.constant(BigDecimal.ONE.scaleByPowerOfTen(places));
    RowValue scaled = code.times(code.withSignOf(value, value), scale);
    RowValue nearest = code.floor(code.plus(scaled, code.constant(new BigDecimal("0.5"))));
    RowValue hasDigits = code.less(scaled, code.constant(new BigDecimal("1e21")));
    return code.choose(hasDigits, code.withSignOf(value, code.over(nearest, scale)), value);
  }

  /** The least if {@code sign} is 1, and the greatest if it is -1. NULL if any operand is. */
  private static SqlFunction extreme(int sign, BinaryOperator<Range> range) {
    return picking(call(), range)
        .onPublicValues(
            (e, x, exactCase) -> {
              Object best = x[0];
              for (Object one : x) {
                best =
                    best != null && (one == null || sign * Values.compare(one, best) < 0)
                        ? one
                        : best;
              }
              return best;
            })
        .nullWhen((e, operands) -> e.operands().stream().anyMatch(operands))
        .onRows(
            (e, x, code) -> fold(x, (a, b) -> sign > 0 ? code.least(a, b) : code.greatest(a, b)));
  }

  private static SqlFunction coalesce() {
    return picking(call(), Range::hull)
        .onPublicValues(
            (e, x, exactCase) -> Stream.of(x).filter(Objects::nonNull).findFirst().orElse(null))
        .nullWhen((e, operands) -> e.operands().stream().allMatch(operands))
        .onRows((e, x, code) -> fold(x, code::coalesce));
  }

  private static SqlFunction choice() {
    return picking(written(e -> SqlText.branches(e.operands())), Range::hull)
        .typed(
            (e, types) -> {
              for (int i = 0; i + 1 < e.operands().size(); i += 2) {
                types.require(e.operand(i), Column.Type.BOOLEAN);
              }
              return types.common(e);
            })
        .onPublicValues(
            (e, x, exactCase) -> {
              int i = 0;
              while (i + 1 < x.length && !Boolean.TRUE.equals(x[i])) {
                i += 2;
              }
              return x[Math.min(i + 1, x.length - 1)];
            })
        .nullWhen(
            (e, operands) ->
                IntStream.range(0, e.operands().size())
                    .filter(i -> i % 2 == 1 || i == e.operands().size() - 1)
                    .anyMatch(i -> operands.test(e.operand(i))))
        .onRows(
            (e, x, code) -> {
              RowValue chosen = x.get(x.size() - 1);
              for (int i = x.size() - 3; i >= 0; i -= 2) {
                chosen = code.choose(x.get(i), x.get(i + 1), chosen);
              }
              return chosen;
            });
  }

  private static SqlFunction between() {
    return test(written(
            SqlText.COMPARISON,
            e ->
                SqlText.operand(e, 0)
                    + " BETWEEN "
                    + SqlText.operand(e, 1)
                    + " AND "
                    + SqlText.operand(e, 2)))
        .onPublicValues(
            (e, x, exactCase) ->
                join(
                    false,
                    compare(x[0], x[1], order -> order >= 0),
                    compare(x[0], x[2], order -> order <= 0)))
        .onRows(
            (e, x, code) ->
                code.not(code.or(code.less(x.get(0), x.get(1)), code.less(x.get(2), x.get(0)))));
  }

  private static SqlFunction in() {
    return test(written(
            SqlText.COMPARISON,
            e ->
                SqlText.operand(e, 0)
                    + " IN ("
                    + SqlText.list(e.operands().subList(1, e.operands().size()))
                    + ")"))
        .onPublicValues(
            (e, x, exactCase) ->
                join(
                    true,
                    Stream.of(x)
                        .skip(1)
                        .map(one -> compare(x[0], one, order -> order == 0))
                        .toArray()))
        .onRows(
            (e, x, code) ->
                fold(x.stream().skip(1).map(one -> code.equal(x.get(0), one)).toList(), code::or));
  }

  static SqlFunction numeric(SqlFunction function) {
    return function.gives(Column.Type.NUMBER).takes(Column.Type.NUMBER);
  }

  private static SqlFunction logical(SqlFunction function) {
    return function.gives(Column.Type.BOOLEAN).takes(Column.Type.BOOLEAN);
  }

  /** Operands of any one type give a truth value. */
  private static SqlFunction test(SqlFunction function) {
    return function
        .gives(Column.Type.BOOLEAN)
        .typed(
            (e, types) -> {
              types.common(e);
              return Column.Type.BOOLEAN;
            });
  }

  /** The value is that of one of the operands. */
  private static SqlFunction picking(SqlFunction function, BinaryOperator<Range> range) {
    return function
        .typed((e, types) -> types.common(e))
        .wholeWhen((e, operands) -> SqlFunction.sources(e).mapToObj(e::operand).allMatch(operands))
        .ranging((e, x) -> SqlFunction.sources(e).mapToObj(x).reduce(range).orElse(Range.ALL));
  }

  /** Takes whether it holds where the first operand is below, equal to and above the second. */
  private static SqlFunction comparison(String sign, boolean below, boolean equal, boolean above) {
    return test(infix(SqlText.COMPARISON, sign))
        .onPublicValues(
            (e, x, exactCase) ->
                compare(x[0], x[1], order -> order == 0 ? equal : order < 0 ? below : above))
        .onRows(
            (e, x, code) -> {
              if (below == above) {
                RowValue same = code.equal(x.get(0), x.get(1));
                return equal ? same : code.not(same);
              }
              int lesser = below != equal ? 0 : 1;
              RowValue strictly = code.less(x.get(lesser), x.get(1 - lesser));
              return equal ? code.not(strictly) : strictly;
            });
  }

  private static SqlFunction arithmetic(Operator operator) {
    return switch (operator) {
      case ADD ->
          arithmetic(
                  infix(SqlText.SUM, "+").typed((e, types) -> types.sum(e)),
                  BigDecimal::add,
                  Range::plus)
              .onRows((e, x, code) -> code.plus(x.get(0), x.get(1)));
      case SUBTRACT ->
          arithmetic(
                  infix(SqlText.SUM, "-").typed((e, types) -> types.sum(e)),
                  BigDecimal::subtract,
                  (a, b) -> a.plus(b.negate()))
              .onRows((e, x, code) -> code.minus(x.get(0), x.get(1)));
      case MULTIPLY ->
          arithmetic(numeric(infix(SqlText.PRODUCT, "*")), BigDecimal::multiply, Range::times)
              .onRows((e, x, code) -> code.times(x.get(0), x.get(1)));
      default ->
          arithmetic(
                  numeric(infix(SqlText.PRODUCT, "/")),
                  (a, b) -> b.signum() == 0 ? null : a.divide(b, Values.DIGITS),
                  Range::over)
              .wholeWhen((e, operands) -> false)
              .onRows((e, x, code) -> code.over(x.get(0), x.get(1)));
    };
  }

  static SqlFunction arithmetic(
      SqlFunction function,
      BiFunction<BigDecimal, BigDecimal, @Nullable BigDecimal> value,
      BinaryOperator<Range> range) {
    return function
        .onPublicValues(
            (e, x, exactCase) -> {
              BigDecimal a = tame(x[0]);
              BigDecimal b = tame(x[1]);
              BigDecimal result = a == null || b == null ? null : value.apply(a, b);
              return result == null ? null : tame(result.round(Values.DIGITS));
            })
        .wholeWhen((e, operands) -> e.operands().stream().allMatch(operands))
        .ranging(
            (e, x) -> range.apply(x.apply(0), x.apply(1)).widened(Values.DIGITS.getPrecision()));
  }

  static SqlFunction unary(
      SqlFunction function, BiFunction<Expression, BigDecimal, @Nullable BigDecimal> value) {
    return function.onPublicValues(
        (e, x, exactCase) -> {
          BigDecimal a = tame(x[0]);
          return a == null ? null : tame(value.apply(e, a));
        });
  }

  static SqlFunction rounding(
      SqlFunction function, BiFunction<Expression, BigDecimal, @Nullable BigDecimal> value) {
    return unary(numeric(function), value).rising().whole();
  }

  private static @Nullable BigDecimal tame(@Nullable Object value) {
    return value instanceof BigDecimal number ? Values.tame(number) : null;
  }

  private static @Nullable Boolean compare(
      @Nullable Object a, @Nullable Object b, IntPredicate holds) {
    return (a == null || b == null)
        ? null
        : holds.test(Values.sameNumber(a, b) ? 0 : Values.compare(a, b));
  }

  /** AND if false decides, and OR if true does. */
  private static @Nullable Boolean join(Boolean decides, @Nullable Object... truths) {
    List<@Nullable Object> all = Arrays.asList(truths);
    if (all.contains(decides)) {
      return decides;
    }
    return all.contains(null) ? null : !decides;
  }

  /** Joins in a balanced tree, since text is read through every level of one. */
  static RowValue fold(List<RowValue> values, BinaryOperator<RowValue> join) {
    int half = values.size() / 2;
    return half == 0
        ? values.get(0)
        : join.apply(
            fold(values.subList(0, half), join), fold(values.subList(half, values.size()), join));
  }
}
