package dev.antiphon.protocol.query.internal.expression;

import static dev.antiphon.protocol.query.internal.expression.SqlFunction.call;
import static dev.antiphon.protocol.query.internal.expression.SqlFunction.cast;
import static dev.antiphon.protocol.query.internal.expression.SqlFunctions.numeric;
import static dev.antiphon.protocol.query.internal.expression.SqlFunctions.unary;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entries of {@link SqlFunctions} for remainders, powers and casts to a number. */
final class NumberFunctions {
  private static final BigDecimal MAX_QUOTIENT = new BigDecimal("1e20");

  /** A double's last digit may be wrong, so a range is rounded outwards before it. */
  private static final int SURE_DIGITS = 15;

  private NumberFunctions() {}

  static SqlFunction entry(Operator operator) {
    return switch (operator) {
      case MODULO -> modulo();
      case LN -> rising(Math::log, Powers::ln);
      case LOG10 ->
          rising(
              Math::log10,
              (code, x) -> code.over(Powers.ln(code, x), Powers.ln(code, code.whole(10))));
      case EXP -> rising(Math::exp, Powers::exp);
      case SQRT ->
          rising(Math::sqrt, Powers::sqrt)
              .ranging(
                  (e, x) ->
                      inDoubles(new Range(BigDecimal.ZERO, null).clamp(x.apply(0)), Math::sqrt));
      case POWER -> power();
      case TO_NUMBER ->
          SqlFunction.written(
                  e ->
                      e.text().isEmpty() || e.operand(0).operator() != Operator.COLUMN
                          ? "CAST(" + e.operand(0) + " AS NUMERIC)"
                          : e.operand(0).toString())
              .gives(Column.Type.NUMBER)
              .typed((e, types) -> types.cast(e, Column.Type.NUMBER, Column.Type.NUMBER))
              .onPublicValues(
                  (e, x, exactCase) -> x[0] instanceof TextValue text ? text.cast() : x[0])
              .ranging((e, x) -> x.apply(0))
              .onRows(
                  (e, x, code) -> x.get(0).text() == null ? x.get(0) : code.texts.number(x.get(0)));
      case TO_INTEGER ->
          SqlFunctions.rounding(cast("INTEGER"), (e, a) -> a.setScale(0, RoundingMode.HALF_UP))
              .onRows((e, x, code) -> SqlFunctions.rounded(code, x.get(0), 0));
      case INDICATOR ->
          cast("INTEGER")
              .gives(Column.Type.NUMBER)
              .takes(Column.Type.BOOLEAN)
              .onPublicValues(
                  (e, x, exactCase) ->
                      x[0] instanceof Boolean truth ? BigDecimal.valueOf(truth ? 1 : 0) : null)
              .ranging((e, x) -> new Range(BigDecimal.ZERO, BigDecimal.ONE))
              .nullWhen((e, operands) -> operands.test(e.operand(0)))
              .whole()
              .onRows((e, x, code) -> x.get(0));
      default -> throw new IllegalStateException(operator + " is no function of numbers");
    };
  }

  /** Its keys are the whole numbers below the divisor, as for a column of whole numbers. */
  private static SqlFunction modulo() {
    return SqlFunctions.arithmetic(
            numeric(SqlFunction.infix(SqlText.PRODUCT, "%")),
            (a, b) ->
                a.abs().compareTo(b.abs().multiply(MAX_QUOTIENT)) >= 0 ? null : a.remainder(b),
            (a, b) -> Range.at(BigDecimal.ZERO).hull(b.hull(b.negate()).clamp(a)))
        .wholeWhen((e, operands) -> operands.test(e.operand(1)))
        .reaching(
            (e, key) ->
                !(Evaluator.constant(e.operand(1), false) instanceof BigDecimal divisor)
                    || key.abs().compareTo(divisor.abs()) < 0)
        .onRows((e, x, code) -> code.withSignOf(x.get(0), remainder(code, x.get(0), x.get(1))));
  }

  /** Returns the remainder of the sizes. The quotient is rounded, so it may be one too large. */
  static RowValue remainder(RowCode code, RowValue a, RowValue b) {
    RowValue size = code.withSignOf(a, a);
    RowValue divisor = code.withSignOf(b, b);
    RowValue quotient = code.floor(code.over(size, divisor));
    RowValue rest = code.minus(size, code.times(quotient, divisor));
    return code.choose(
        code.less(quotient, code.constant(MAX_QUOTIENT)),
        code.choose(code.less(rest, code.whole(0)), code.plus(rest, divisor), rest),
        code.constant(null));
  }

  private static SqlFunction rising(
      DoubleUnaryOperator function, BiFunction<RowCode, RowValue, RowValue> onRows) {
    return unary(
            numeric(call()),
            (e, a) -> decimal(function.applyAsDouble(a.doubleValue()), Values.DIGITS))
        .ranging((e, x) -> inDoubles(x.apply(0), function))
        .onRows((e, x, code) -> onRows.apply(code, x.get(0)));
  }

  private static SqlFunction power() {
    return SqlFunctions.arithmetic(
            numeric(call()),
            (a, b) -> decimal(Math.pow(a.doubleValue(), b.doubleValue()), Values.DIGITS),
            NumberFunctions::powers)
        .wholeWhen((e, operands) -> false)
        .onRows(
            (e, x, code) ->
                Powers.power(code, x.get(0), x.get(1), Evaluator.constant(e.operand(1), false)));
  }

  /** A power is greatest and least at the ends of its base and exponent, or at a base of zero. */
  private static Range powers(Range base, Range exponent) {
    if (!base.isBounded() || !exponent.isBounded()) {
      return Range.ALL;
    }
    boolean keepsSign =
        exponent.width().signum() == 0 && exponent.min().stripTrailingZeros().scale() <= 0;
    Range bases = keepsSign ? base : base.abs();
    Range range =
        Stream.of(bases.min(), bases.max(), bases.clamp(BigDecimal.ZERO))
            .flatMap(
                a ->
                    Stream.of(exponent.min(), exponent.max())
                        .map(b -> inDoubles(Range.at(a), end -> Math.pow(end, b.doubleValue()))))
            .reduce(Range::hull)
            .orElseThrow();
    return base.min().signum() < 0 && exponent.width().signum() > 0
        ? range.hull(range.negate())
        : range;
  }

  private static Range inDoubles(Range range, DoubleUnaryOperator rising) {
    return range
        .map(end -> decimal(rising.applyAsDouble(end.doubleValue()), MathContext.UNLIMITED))
        .widened(SURE_DIGITS);
  }

  private static @Nullable BigDecimal decimal(double value, MathContext digits) {
    return Double.isFinite(value) ? BigDecimal.valueOf(value).round(digits) : null;
  }
}
