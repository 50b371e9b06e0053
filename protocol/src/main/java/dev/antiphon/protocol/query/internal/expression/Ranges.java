package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.Range;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Carries ranges through an operator: the bounds of cells, or the intervals of estimates. */
public final class Ranges {
  private Ranges() {}

  /** Returns the range of a node, given that of each operand by its index. */
  public static Range apply(Expression e, IntFunction<Range> operand) {
    Range range =
        switch (e.operator()) {
          case NUMBER, DATE ->
              Range.at((BigDecimal) Objects.requireNonNull(Evaluator.constant(e, false)));
          case ADD -> rounded(operand.apply(0).plus(operand.apply(1)));
          case SUBTRACT -> rounded(operand.apply(0).plus(operand.apply(1).negate()));
          case MULTIPLY -> rounded(operand.apply(0).times(operand.apply(1)));
          case DIVIDE -> rounded(operand.apply(0).over(operand.apply(1)));
          case ABS -> operand.apply(0).abs();
          case FLOOR, CEILING, ROUND, YEAR ->
              operand
                  .apply(0)
                  .map(end -> (BigDecimal) Operations.apply(e, new Object[] {end}, false));
          case QUARTER -> fromOneTo(4);
          case MONTH -> fromOneTo(12);
          case DAY -> fromOneTo(31);
          case LEAST -> fold(e, operand, Range::least);
          case GREATEST -> fold(e, operand, Range::greatest);
          case COALESCE, CASE -> fold(e, operand, Range::hull);
          default -> Range.ALL;
        };
    return range.map(Values::tame);
  }

  /** Returns the operands from which a node may take its value: all but conditions and NULL. */
  public static IntStream sources(Expression e) {
    int count = e.operands().size();
    return IntStream.range(0, count)
        .filter(i -> e.operator() != Operator.CASE || i % 2 == 1 || i == count - 1)
        .filter(i -> e.operand(i).operator() != Operator.NULL);
  }

  private static Range fold(Expression e, IntFunction<Range> operand, BinaryOperator<Range> join) {
    return sources(e).mapToObj(operand).reduce(join).orElse(Range.ALL);
  }

  private static Range rounded(Range range) {
    return range.widened(Values.DIGITS.getPrecision());
  }

  private static Range fromOneTo(int last) {
    return new Range(BigDecimal.ONE, BigDecimal.valueOf(last));
  }
}
