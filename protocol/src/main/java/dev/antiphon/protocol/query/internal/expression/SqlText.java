package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes an expression as SQL. */
public final class SqlText {
  // How tightly operators bind.
  static final int OR = 1;
  static final int AND = 2;
  static final int NOT = 3;
  static final int COMPARISON = 4;
  static final int SUM = 5;
  static final int PRODUCT = 6;
  static final int ATOM = 7;

  private SqlText() {}

  public static String of(Expression e) {
    return SqlFunction.of(e).write(e);
  }

  public static String name(String name) {
    return name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")
        ? name
        : '"' + name.replace("\"", "\"\"") + '"';
  }

  public static String list(List<?> items) {
    return items.stream().map(Object::toString).collect(Collectors.joining(", "));
  }

  static String infix(Expression e, String sign) {
    return IntStream.range(0, e.operands().size())
        .mapToObj(i -> operand(e, i))
        .collect(Collectors.joining(" " + sign + " "));
  }

  static String operand(Expression parent, int index) {
    int inner = SqlFunction.of(parent.operand(index)).strength;
    int outer = SqlFunction.of(parent).strength;
    boolean chains = index == 0 && outer >= SUM;
    String text = of(parent.operand(index));
    return inner > outer || (inner == outer && chains) ? text : "(" + text + ")";
  }

  static String branches(List<Expression> operands) {
    StringBuilder text = new StringBuilder("CASE");
    for (int i = 0; i + 1 < operands.size(); i += 2) {
      text.append(" WHEN ").append(operands.get(i)).append(" THEN ").append(operands.get(i + 1));
    }
    Expression otherwise = operands.get(operands.size() - 1);
    return text + (otherwise.operator() == Operator.NULL ? "" : " ELSE " + otherwise) + " END";
  }

  static String aggregate(Expression e) {
    String call;
    if (e.operands().size() == 3 && !e.text().startsWith("PERCENTILE")) {
      call = e.text() + "(" + e.operand(0) + ", " + e.operand(2) + ")";
    } else if (e.operands().size() == 3) {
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

  static String windowSum(Expression e) {
    List<Expression> partition = e.operands().subList(1, e.operands().size());
    return "SUM("
        + e.operand(0)
        + ") OVER ("
        + (partition.isEmpty() ? "" : "PARTITION BY " + list(partition))
        + ")";
  }

  static String quoted(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  /** Returns a clause with a space before it, or nothing if its condition is TRUE. */
  public static String clause(String word, Expression condition) {
    return condition.equals(Expression.TRUE) ? "" : " " + word + " " + condition;
  }
}
