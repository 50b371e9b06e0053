package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.Bounds;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The numbers from {@code low} to {@code high}. An end that is null is unbounded. */
public record Range(@Nullable BigDecimal low, @Nullable BigDecimal high) {
  public static final Range ALL = new Range(null, null);

  public static Range of(Bounds bounds) {
    return new Range(bounds.min(), bounds.max());
  }

  public static Range at(BigDecimal value) {
    return new Range(value, value);
  }

  public static Range around(BigDecimal value, BigDecimal half) {
    return new Range(value.subtract(half), value.add(half));
  }

  public boolean isBounded() {
    return low != null && high != null;
  }

  /** Returns the lower end of a bounded range. */
  public BigDecimal min() {
    return Objects.requireNonNull(low);
  }

  /** Returns the upper end of a bounded range. */
  public BigDecimal max() {
    return Objects.requireNonNull(high);
  }

  public BigDecimal width() {
    return max().subtract(min());
  }

  public BigDecimal midpoint() {
    return min().add(max()).multiply(new BigDecimal("0.5"));
  }

  public BigDecimal clamp(BigDecimal value) {
    if (low != null && value.compareTo(low) <= 0) {
      return low;
    }
    return high != null && value.compareTo(high) >= 0 ? high : value;
  }

  /** Returns where the numbers of another range end up when they are clamped to this one. */
  public Range clamp(Range other) {
    return new Range(
        other.low == null ? low : clamp(other.low), other.high == null ? high : clamp(other.high));
  }

  /** Returns the least range that holds both. */
  public Range hull(Range other) {
    return new Range(
        both(low, other.low, BigDecimal::min), both(high, other.high, BigDecimal::max));
  }

  public Range negate() {
    return new Range(high == null ? null : high.negate(), low == null ? null : low.negate());
  }

  public Range plus(Range other) {
    return new Range(
        both(low, other.low, BigDecimal::add), both(high, other.high, BigDecimal::add));
  }

  public Range times(Range other) {
    return corners(other, (a, b) -> at(a.multiply(b)));
  }

  /** Divides, rounding outwards. */
  public Range over(Range other) {
    if (other.clamp(BigDecimal.ZERO).signum() == 0) {
      return ALL;
    }
    return corners(
        other,
        (a, b) ->
            new Range(
                a.divide(b, new MathContext(34, RoundingMode.FLOOR)),
                a.divide(b, new MathContext(34, RoundingMode.CEILING))));
  }

  /** Returns the range of the lesser of a number from each. */
  public Range least(Range other) {
    BigDecimal top = high == null ? other.high : other.high == null ? high : high.min(other.high);
    return new Range(hull(other).low, top);
  }

  public Range greatest(Range other) {
    return negate().least(other.negate()).negate();
  }

  public Range abs() {
    return new Range(clamp(BigDecimal.ZERO).abs(), hull(negate()).high);
  }

  /** Applies to both ends a function that never falls, and gives null where it has no value. */
  public Range map(Function<BigDecimal, @Nullable BigDecimal> rising) {
    return new Range(
        low == null ? null : rising.apply(low), high == null ? null : rising.apply(high));
  }

  /** Returns it with both ends rounded outwards to so many significant digits. */
  public Range widened(int digits) {
    return new Range(
        low == null ? null : low.round(new MathContext(digits, RoundingMode.FLOOR)),
        high == null ? null : high.round(new MathContext(digits, RoundingMode.CEILING)));
  }

  private Range corners(Range other, BiFunction<BigDecimal, BigDecimal, Range> operation) {
    if (!isBounded() || !other.isBounded()) {
      return ALL;
    }
    return operation
        .apply(min(), other.min())
        .hull(operation.apply(min(), other.max()))
        .hull(operation.apply(max(), other.min()))
        .hull(operation.apply(max(), other.max()));
  }

  private static @Nullable BigDecimal both(
      @Nullable BigDecimal a, @Nullable BigDecimal b, BinaryOperator<BigDecimal> operation) {
    return a == null || b == null ? null : operation.apply(a, b);
  }

  @Override
  public String toString() {
    return "[" + plain(low) + ", " + plain(high) + "]";
  }

  private static String plain(@Nullable BigDecimal end) {
    return end == null ? "unbounded" : end.stripTrailingZeros().toPlainString();
  }
}
