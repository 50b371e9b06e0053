package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Works out a well-typed expression on public values. Cells never reach it. Not thread-safe. */
public final class Evaluator {
  private static final Set<Operator> INPUTS =
      Set.of(Operator.COLUMN, Operator.AGGREGATE, Operator.WINDOW_SUM, Operator.GROUPING);

  private final Expression expression;
  private final int input;
  private final boolean exactCase;
  private final Evaluator[] operands;
  private final @Nullable Object[] values;
  private final @Nullable Object literal;

  /** {@code inputs} gives a node's place among the inputs, or -1 if it is to be computed. */
  public Evaluator(Expression expression, ToIntFunction<Expression> inputs, boolean exactCase) {
    this.expression = expression;
    this.exactCase = exactCase;
    input = inputs.applyAsInt(expression);
    operands =
        input >= 0
            ? new Evaluator[0]
            : expression.operands().stream()
                .map(e -> new Evaluator(e, inputs, exactCase))
                .toArray(Evaluator[]::new);
    values = new Object[operands.length];
    literal =
        input < 0 && operands.length == 0
            ? SqlFunction.of(expression).value(expression, values, exactCase)
            : null;
  }

  /** Returns whether an expression has no column and no aggregate in it. */
  static boolean isConstant(Expression e) {
    return !INPUTS.contains(e.operator()) && e.operands().stream().allMatch(Evaluator::isConstant);
  }

  /** Returns an expression's value if it is constant, and otherwise null. */
  public static @Nullable Object constant(Expression e, boolean exactCase) {
    return isConstant(e) ? new Evaluator(e, node -> -1, exactCase).evaluate(new Object[0]) : null;
  }

  public @Nullable Object evaluate(@Nullable Object[] inputs) {
    if (operands.length == 0) {
      return input >= 0 ? inputs[input] : literal;
    }
    for (int i = 0; i < operands.length; i++) {
      values[i] = operands[i].evaluate(inputs);
    }
    return SqlFunction.of(expression).value(expression, values, exactCase);
  }
}
