package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.totals.internal.Facet;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What an expression is in a program.
 *
 * @param line the instruction that gives its value, or for text its digest
 * @param origin whether it may carry the rounding of arithmetic
 * @param text how to read text in other ways, and null for any other value
 */
public record RowValue(int line, Origin origin, @Nullable Text text) {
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

  /**
   * Text, which a program sees only as numbers.
   *
   * @param length the most characters by which it is put in order
   * @param facets gives the line of a facet, and writes it if need be
   */
  record Text(int length, ToIntFunction<Facet> facets) {}
}
