package dev.antiphon.protocol.totals.internal.data;

import java.math.BigDecimal;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Reads a double as a cell. */
public final class Doubles {
  private Doubles() {}

  /** An infinity becomes the largest double, which is beyond every bound. */
  static @Nullable BigDecimal number(double value) {
    if (Double.isNaN(value)) {
      return null;
    }
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return BigDecimal.valueOf((long) value);
    }
    return BigDecimal.valueOf(Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, value)))
        .stripTrailingZeros();
  }

  static @Nullable String text(double value) {
    BigDecimal number = number(value);
    return number == null ? null : number.toPlainString();
  }

  public static void refuseGaps(double[] values, IntFunction<String> place) {
    for (int i = 0; i < values.length; i++) {
      if (Double.isNaN(values[i])) {
        throw new IllegalArgumentException(
            place.apply(i) + " is NaN: declare a column with gaps through numbersWithGaps");
      }
    }
  }
}
