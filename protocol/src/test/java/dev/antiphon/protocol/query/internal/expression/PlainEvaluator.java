package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;

/** The plain twin of a program's instructions: one row at a time, in decimals of 16 digits. */
final class PlainEvaluator {
  private static final Set<String> GAP_WORDS = Set.of("na", "n/a", "#n/a", "nan", "null");

  private PlainEvaluator() {}

  /** No query of these tests names a word for a gap. */
  static Object evaluate(Expression e, List<Column> columns, Row row, boolean exactCase) {
    if (e.operator() == Operator.COLUMN) {
      int place = columns.stream().map(Column::name).toList().indexOf(e.text());
      Object cell = Values.cell(row, place, columns.get(place).type(), exactCase);
      return cell instanceof TextValue && GAP_WORDS.contains(row.folded(place)) ? null : cell;
    }
    return apply(
        e,
        e.operands().stream().map(one -> evaluate(one, columns, row, exactCase)).toArray(),
        exactCase);
  }

  private static Object apply(Expression e, Object[] x, boolean exactCase) {
    return switch (e.operator()) {
      case NUMBER -> new BigDecimal(e.text());
      case TEXT -> Values.parse(e.text(), Column.Type.TEXT, exactCase);
      case DATE -> Values.date(e.text());
      case TRUE -> true;
      case FALSE -> false;
      case NULL -> null;
      case ADD, SUBTRACT, MULTIPLY, DIVIDE -> arithmetic(e, x[0], x[1]);
      case ABS, FLOOR, CEILING, ROUND, YEAR, QUARTER, MONTH, DAY ->
          arithmetic(e, x[0], BigDecimal.ONE);
      case LEAST -> extreme(x, -1);
      case GREATEST -> extreme(x, 1);
      case COALESCE -> coalesce(x);
      case CASE -> choose(x);
      case EQUAL, NOT_EQUAL, LESS, AT_MOST, GREATER, AT_LEAST -> compare(e.operator(), x[0], x[1]);
      case BETWEEN ->
          join(
              false, compare(Operator.AT_LEAST, x[0], x[1]), compare(Operator.AT_MOST, x[0], x[2]));
      case IN -> in(x);
      case IS_NULL -> x[0] == null;
      case NOT -> x[0] instanceof Boolean truth ? Boolean.valueOf(!truth) : null;
      case AND -> joinAll(false, x);
      case OR -> joinAll(true, x);
      case COLUMN, AGGREGATE, WINDOW_SUM, GROUPING ->
          throw new IllegalStateException("an input is not an operation");
      // The rule for public values, which shares no code with the instructions.
      default -> SqlFunction.of(e).value(e, x, exactCase);
    };
  }

  private static BigDecimal arithmetic(Expression e, Object left, Object right) {
    BigDecimal a = left instanceof BigDecimal number ? Values.tame(number) : null;
    BigDecimal b = right instanceof BigDecimal number ? Values.tame(number) : null;
    if (b != null && b.signum() == 0 && e.operator() == Operator.DIVIDE) {
      b = null;
    }
    BigDecimal result = compute(e, a == null ? BigDecimal.ONE : a, b == null ? BigDecimal.ONE : b);
    return (a == null || b == null || result == null) ? null : Values.tame(result);
  }

  private static BigDecimal compute(Expression e, BigDecimal a, BigDecimal b) {
    return switch (e.operator()) {
      case ADD -> a.add(b).round(Values.DIGITS);
      case SUBTRACT -> a.subtract(b).round(Values.DIGITS);
      case MULTIPLY -> a.multiply(b, Values.DIGITS);
      case DIVIDE -> a.divide(b, Values.DIGITS);
      case ABS -> a.abs();
      case FLOOR -> a.setScale(0, RoundingMode.FLOOR);
      case CEILING -> a.setScale(0, RoundingMode.CEILING);
      case ROUND ->
          a.setScale(Math.min(a.scale(), Integer.parseInt(e.text())), RoundingMode.HALF_UP);
      default -> field(e.operator(), Values.day(a));
    };
  }

  private static BigDecimal field(Operator field, LocalDate day) {
    if (day == null) {
      return null;
    }
    return BigDecimal.valueOf(
        switch (field) {
          case YEAR -> day.getYear();
          case QUARTER -> (day.getMonthValue() + 2) / 3;
          case MONTH -> day.getMonthValue();
          default -> day.getDayOfMonth();
        });
  }

  private static Boolean compare(Operator how, Object a, Object b) {
    if (a == null || b == null) {
      return null;
    }
    int order = Values.compare(a, b) * (Values.sameNumber(a, b) ? 0 : 1);
    return switch (how) {
      case EQUAL -> order == 0;
      case NOT_EQUAL -> order != 0;
      case LESS -> order < 0;
      case AT_MOST -> order <= 0;
      case GREATER -> order > 0;
      default -> order >= 0;
    };
  }

  /** AND if false decides, and OR if true does. */
  private static Boolean join(Boolean decides, Object a, Object b) {
    if (decides.equals(a) || decides.equals(b)) {
      return decides;
    }
    return (a == null || b == null) ? null : Boolean.valueOf(!decides);
  }

  private static Boolean joinAll(boolean decides, Object[] x) {
    Boolean result = !decides;
    for (Object one : x) {
      result = join(decides, result, one);
    }
    return result;
  }

  private static Boolean in(Object[] x) {
    Boolean result = false;
    for (int i = 1; i < x.length; i++) {
      result = join(true, result, compare(Operator.EQUAL, x[0], x[i]));
    }
    return result;
  }

  private static Object extreme(Object[] x, int sign) {
    Object best = x[0];
    for (Object one : x) {
      if (best != null && (one == null || sign * Values.compare(one, best) > 0)) {
        best = one;
      }
    }
    return best;
  }

  private static Object coalesce(Object[] x) {
    Object first = null;
    for (Object one : x) {
      first = first == null ? one : first;
    }
    return first;
  }

  private static Object choose(Object[] x) {
    Object chosen = x[x.length - 1];
    for (int i = x.length - 3; i >= 0; i -= 2) {
      chosen = Boolean.TRUE.equals(x[i]) ? x[i + 1] : chosen;
    }
    return chosen;
  }
}
