package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes an expression as SQL. */
public final class SqlText {
  private static final int ATOM = 7;

  private SqlText() {}

  public static String of(Expression e) {
    return switch (e.operator()) {
      case COLUMN -> name(e.text());
      case NUMBER -> e.text();
      case TEXT -> "'" + e.text().replace("'", "''") + "'";
      case DATE -> "DATE '" + e.text() + "'";
      case TRUE, FALSE, NULL -> e.operator().name();
      case ADD -> infix(e, "+");
      case SUBTRACT -> infix(e, "-");
      case MULTIPLY -> infix(e, "*");
      case DIVIDE -> infix(e, "/");
      case EQUAL -> infix(e, "=");
      case NOT_EQUAL -> infix(e, "<>");
      case LESS -> infix(e, "<");
      case AT_MOST -> infix(e, "<=");
      case GREATER -> infix(e, ">");
      case AT_LEAST -> infix(e, ">=");
      case AND, OR -> infix(e, e.operator().name());
      case BETWEEN -> operand(e, 0) + " BETWEEN " + operand(e, 1) + " AND " + operand(e, 2);
      case IN -> operand(e, 0) + " IN (" + list(e.operands().subList(1, e.operands().size())) + ")";
      case IS_NULL -> operand(e, 0) + " IS NULL";
      case NOT -> "NOT " + operand(e, 0);
      case ABS, FLOOR, CEILING, LEAST, GREATEST, COALESCE ->
          e.operator() + "(" + list(e.operands()) + ")";
      case ROUND -> "ROUND(" + e.operand(0) + ", " + e.text() + ")";
      case YEAR, QUARTER, MONTH, DAY -> "EXTRACT(" + e.operator() + " FROM " + e.operand(0) + ")";
      case CASE -> branches(e.operands());
      case AGGREGATE -> aggregate(e);
    };
  }

  public static String name(String name) {
    return name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")
        ? name
        : '"' + name.replace("\"", "\"\"") + '"';
  }

  public static String list(List<?> items) {
    return items.stream().map(Object::toString).collect(Collectors.joining(", "));
  }

  private static String infix(Expression e, String sign) {
    return IntStream.range(0, e.operands().size())
        .mapToObj(i -> operand(e, i))
        .collect(Collectors.joining(" " + sign + " "));
  }

  private static String operand(Expression parent, int index) {
    int inner = strength(parent.operand(index));
    int outer = strength(parent);
    boolean chains = index == 0 && outer >= strength(Operator.ADD);
    String text = of(parent.operand(index));
    return inner > outer || (inner == outer && chains) ? text : "(" + text + ")";
  }

  private static int strength(Expression e) {
    return strength(e.operator());
  }

  private static int strength(Operator operator) {
    return switch (operator) {
      case OR -> 1;
      case AND -> 2;
      case NOT -> 3;
      case EQUAL, NOT_EQUAL, LESS, AT_MOST, GREATER, AT_LEAST, BETWEEN, IN, IS_NULL -> 4;
      case ADD, SUBTRACT -> 5;
      case MULTIPLY, DIVIDE -> 6;
      default -> ATOM;
    };
  }

  private static String branches(List<Expression> operands) {
    StringBuilder text = new StringBuilder("CASE");
    for (int i = 0; i + 1 < operands.size(); i += 2) {
      text.append(" WHEN ").append(operands.get(i)).append(" THEN ").append(operands.get(i + 1));
    }
    Expression otherwise = operands.get(operands.size() - 1);
    return text + (otherwise.operator() == Operator.NULL ? "" : " ELSE " + otherwise) + " END";
  }

  private static String aggregate(Expression e) {
    String call;
    if (e.operands().size() == 3) {
      call = e.text() + "(" + e.operand(2) + ") WITHIN GROUP (ORDER BY " + e.operand(0) + ")";
    } else if (e.text().equals("COUNT DISTINCT")) {
      call = "COUNT(DISTINCT " + e.operand(0) + ")";
    } else {
      boolean star = e.text().equals("COUNT") && e.operand(0).equals(Expression.ONE);
      call = e.text() + "(" + (star ? "*" : e.operand(0)) + ")";
    }
    return call
        + (e.operand(1).equals(Expression.TRUE) ? "" : " FILTER (WHERE " + e.operand(1) + ")");
  }
}
