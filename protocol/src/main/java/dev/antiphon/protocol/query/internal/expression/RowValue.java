package dev.antiphon.protocol.query.internal.expression;

import org.jspecify.annotations.Nullable;

/**
 * What an expression is in a program.
 *
 * @param line the instruction that gives its value, or for {@link RowText#isWhole whole} text its
 *     digest
 * @param origin whether it may carry the rounding of arithmetic
 * @param text how to read text in other ways, and null for any other value
 */
public record RowValue(int line, Origin origin, @Nullable RowText text) {
  /** Where a number comes from. */
  enum Origin {
    /** Exact, and within the limits of arithmetic. */
    EXACT,
    /** Exact, and of any size. */
    CELL,
    /** Rounded, and within the limits. */
    ARITHMETIC,
    /** Either of the last two. */
    MIXED;

    boolean isRounded() {
      return this == ARITHMETIC || this == MIXED;
    }

    boolean isLimited() {
      return this == EXACT || this == ARITHMETIC;
    }

    Origin or(Origin other) {
      if (this == other || other == EXACT) {
        return this;
      }
      return this == EXACT ? other : MIXED;
    }
  }
}
