package dev.antiphon.protocol.query.expression;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.expression.SqlFunction;
import dev.antiphon.protocol.query.internal.expression.SqlText;
import dev.antiphon.protocol.query.internal.expression.TextValue;
import dev.antiphon.protocol.query.internal.expression.Values;
import java.util.List;

/**
 * A node of an expression tree. Its type follows from the declared columns, never from a cell.
 *
 * @param operator what it does
 * @param text a name or a literal for the operators that have one, and otherwise empty
 * @param operands its children
 */
public record Expression(
    @JsonProperty(required = true) Operator operator,
    @JsonProperty(required = true) String text,
    @JsonProperty(required = true) List<Expression> operands) {
  /** The condition that every row meets. */
  public static final Expression TRUE = of(Operator.TRUE);

  /** The argument of {@code COUNT(*)}. */
  public static final Expression ONE = leaf(Operator.NUMBER, "1");

  /**
   * Refuses the wrong number of operands and a malformed literal, and gives a number its one form.
   */
  public Expression {
    operands = List.copyOf(operands);
    if (!operator.takes(operands.size())) {
      throw new IllegalArgumentException(
          operator + " cannot have " + operands.size() + " arguments");
    }
    if (operator == Operator.NUMBER) {
      text = Checks.number("a number", text).toPlainString();
    } else if (operator == Operator.TEXT && Column.fold(text).length() > TextValue.MAX_LENGTH) {
      throw new IllegalArgumentException("text in a query may have at most 1,000 characters");
    } else if (operator == Operator.DATE && Values.date(text) == null) {
      throw new IllegalArgumentException("'" + text + "' is not a date like 2024-12-31");
    } else if (operator == Operator.ROUND && !text.matches("-?[0-9]{1,2}")) {
      throw new IllegalArgumentException("ROUND takes a whole number of places, from -99 to 99");
    } else if (operator == Operator.TIMESTAMP && Values.timestamp(text) == null) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a timestamp like 2024-12-31 23:59:00");
    }
    SqlFunction.of(operator).check(text);
  }

  /** Returns an operation on operands. */
  public static Expression of(Operator operator, Expression... operands) {
    return new Expression(operator, "", List.of(operands));
  }

  /** Returns a column or a literal. */
  public static Expression leaf(Operator operator, String text) {
    return new Expression(operator, text, List.of());
  }

  /** Returns one of the operands. */
  public Expression operand(int index) {
    return operands.get(index);
  }

  /** Returns it as SQL. */
  @Override
  public String toString() {
    return SqlText.of(this);
  }
}
