package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Checks an expression against the declared columns. The type of NULL is null, and fits anywhere.
 */
public final class Types {
  private final Map<String, ColumnSchema> columns = new LinkedHashMap<>();

  private final boolean exactCase;

  public Types(List<ColumnSchema> schema, boolean exactCase) {
    this.exactCase = exactCase;
    schema.forEach(column -> columns.put(Column.fold(column.name()), column));
  }

  /** Returns an expression's value if it is constant, and otherwise null. */
  public @Nullable Object constant(Expression e) {
    return Evaluator.constant(e, exactCase);
  }

  boolean exactCase() {
    return exactCase;
  }

  public ColumnSchema column(Expression e) {
    ColumnSchema column = columns.get(Column.fold(e.text()));
    if (column == null) {
      throw new ExpressionException(e, "the query declares no column " + e);
    }
    return column;
  }

  /** Returns an expression's type, and refuses one that mixes types. */
  public Column.@Nullable Type of(Expression e) {
    return SqlFunction.of(e).type(e, this);
  }

  public void require(Expression e, Column.Type wanted) {
    fit(e, of(e), wanted);
  }

  /** Checks what is cast, which may also be text. */
  Column.Type cast(Expression e, Column.Type from, Column.Type to) {
    Column.Type type = of(e.operand(0));
    fit(e.operand(0), type == Column.Type.TEXT ? from : type, from);
    return to;
  }

  /** A date moves by a number of days, and two dates differ by one. */
  Column.Type sum(Expression e) {
    Column.Type left = of(e.operand(0));
    Column.Type right = of(e.operand(1));
    if (left == Column.Type.TIMESTAMP || right == Column.Type.TIMESTAMP) {
      throw new ExpressionException(
          e,
          "a timestamp moves by an interval, such as + INTERVAL '2' HOUR, and the seconds between two are EXTRACT(EPOCH FROM b - a)");
    }
    if (left == Column.Type.DATE
        && right == Column.Type.DATE
        && e.operator() == Operator.SUBTRACT) {
      return Column.Type.NUMBER;
    }
    fit(e.operand(1), right, Column.Type.NUMBER);
    if (left == Column.Type.DATE) {
      return left;
    }
    fit(e.operand(0), left, Column.Type.NUMBER);
    return Column.Type.NUMBER;
  }

  /** Returns the one type of the operands from which a node takes its value. */
  Column.@Nullable Type common(Expression e) {
    Column.Type common = null;
    for (int i : SqlFunction.sources(e).toArray()) {
      Column.Type type = of(e.operand(i));
      if (common == null) {
        common = type;
      } else {
        fit(e.operand(i), type, common);
      }
    }
    return common;
  }

  private static void fit(Expression e, Column.@Nullable Type type, Column.Type wanted) {
    if (type == null || type == wanted) {
      return;
    }
    String advice =
        switch (wanted) {
          case TEXT ->
              e.operands().isEmpty() && e.operator() != Operator.COLUMN
                  ? "write text in single quotes"
                  : "to read a column as text, declare it so in a schema";
          case DATE -> "write a date as DATE '2024-12-31'";
          case TIMESTAMP -> "write a timestamp as TIMESTAMP '2024-12-31 23:59:00'";
          case BOOLEAN -> "write a comparison, such as x = 1";
          case NUMBER -> "write a number with no quotes, or use CASE WHEN ... THEN 1 ELSE 0 END";
        };
    throw new ExpressionException(
        e,
        "mixed types: "
            + e
            + " is "
            + Checks.noun(type)
            + " where "
            + Checks.noun(wanted)
            + " is needed; "
            + advice);
  }
}
