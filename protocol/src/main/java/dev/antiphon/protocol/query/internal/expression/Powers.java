package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.Pair;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes powers and logarithms as series of a fixed length. The JDK's functions take a time that
 * follows their argument, and their 16 digits would miss {@code POWER(10, 0.5 * 2) = 10}. These
 * have about 28.
 */
final class Powers {
  /** The exponent is halved so often before the series, and the result squared as often. */
  private static final int HALVINGS = 10;

  private static final int EXP_TERMS = 20;
  private static final int LN_TERMS = 26;

  /** The powers of e beyond this one are outside the limits of arithmetic. */
  private static final int WIDEST = 240;

  /** The greatest whole exponent that is worked out by multiplying. */
  private static final BigDecimal FEW = BigDecimal.valueOf(1024);

  /** Gives a number's nearest whole logarithm, plus {@link #WIDEST}. */
  private static final Lookup MAGNITUDES =
      Lookup.ofEdges(
          IntStream.range(-WIDEST, WIDEST)
              .mapToObj(k -> new Pair(StrictMath.exp(k + 0.5), 0))
              .toList(),
          IntStream.rangeClosed(0, 4 * WIDEST).map(place -> place / 2).toArray());

  private Powers() {}

  static RowValue exp(RowCode code, RowValue x) {
    Range widest = Range.around(BigDecimal.ZERO, BigDecimal.valueOf(WIDEST));
    RowValue small = code.over(code.clamped(code.limited(x), widest), code.whole(1 << HALVINGS));
    RowValue sum = code.whole(1);
    for (int term = EXP_TERMS; term > 0; term--) {
      sum = code.plus(code.whole(1), code.times(code.times(sum, small), reciprocal(code, term)));
    }
    return wholePower(code, sum, 1 << HALVINGS);
  }

  /**
   * Scales to near 1, where {@code ln m = 2 atanh((m - 1) / (m + 1))}. It is NULL from zero down.
   */
  static RowValue ln(RowCode code, RowValue x) {
    RowValue value = code.limited(x);
    RowValue whole = code.minus(code.find(value, MAGNITUDES), code.whole(WIDEST));
    RowValue root = exp(code, code.over(whole, code.whole(-2)));
    RowValue near = code.times(code.times(value, root), root);
    RowValue ratio = code.over(code.minus(near, code.whole(1)), code.plus(near, code.whole(1)));
    RowValue square = code.times(ratio, ratio);
    RowValue sum = code.whole(0);
    for (int term = LN_TERMS; term > 0; term--) {
      sum = code.plus(code.times(sum, square), reciprocal(code, 2 * term - 1));
    }
    RowValue logarithm = code.plus(whole, code.times(code.plus(ratio, ratio), sum));
    return code.choose(code.less(code.whole(0), value), logarithm, code.constant(null));
  }

  static RowValue sqrt(RowCode code, RowValue x) {
    RowValue root = exp(code, code.over(ln(code, x), code.whole(2)));
    return code.choose(code.equal(code.limited(x), code.whole(0)), code.whole(0), root);
  }

  /** {@code constant} is the exponent's value, if that is public. */
  static RowValue power(RowCode code, RowValue base, RowValue exponent, @Nullable Object constant) {
    if (constant instanceof BigDecimal n
        && n.signum() > 0
        && n.compareTo(FEW) <= 0
        && n.stripTrailingZeros().scale() <= 0) {
      return wholePower(code, code.limited(base), n.intValue());
    }
    RowValue zero = code.whole(0);
    RowValue nothing = code.constant(null);
    RowValue a = code.limited(base);
    RowValue b = code.limited(exponent);
    RowValue size = exp(code, code.times(b, ln(code, code.withSignOf(a, a))));
    RowValue sign =
        code.minus(
            code.whole(1),
            code.times(
                code.whole(2), NumberFunctions.remainder(code, code.floor(b), code.whole(2))));
    RowValue ofNegative =
        code.choose(code.equal(code.floor(b), b), code.times(sign, size), nothing);
    RowValue ofZero =
        code.choose(
            code.less(zero, b), zero, code.choose(code.equal(b, zero), code.whole(1), nothing));
    return code.choose(
        code.equal(a, zero), ofZero, code.choose(code.less(a, zero), ofNegative, size));
  }

  private static RowValue wholePower(RowCode code, RowValue base, int exponent) {
    if (exponent == 1) {
      return base;
    }
    RowValue root = wholePower(code, base, exponent / 2);
    RowValue square = code.times(root, root);
    return exponent % 2 == 0 ? square : code.times(square, base);
  }

  private static RowValue reciprocal(RowCode code, int whole) {
    return code.constant(BigDecimal.ONE.divide(BigDecimal.valueOf(whole), MathContext.DECIMAL128));
  }
}
