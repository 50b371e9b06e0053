package dev.antiphon.protocol.query;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * One row of a user's data, seen through a list of {@link Column}s: {@code column} is a position in
 * that list. A reader may reuse the object for the next row.
 */
public interface Row {
  /** Returns a number cell, or null for a gap. Its exponent may be as extreme as 1e999999999. */
  @Nullable BigDecimal number(int column);

  /** Returns a text cell as it was written, or null for a gap. */
  @Nullable String text(int column);

  /** Returns a text cell as {@link Column#fold} gives it, or null for a gap. */
  default @Nullable String folded(int column) {
    String text = text(column);
    return text == null ? null : Column.fold(text);
  }

  /** Returns the forms of a text cell, or null for a gap. */
  default @Nullable TextForms forms(int column) {
    String text = text(column);
    return text == null ? null : TextForms.of(text);
  }

  /**
   * Returns the number that a text cell spells, or null. A reader that knows it without {@link
   * #forms} saves the folding of a cell that has been seen before.
   */
  default @Nullable BigDecimal spelled(int column) {
    TextForms forms = forms(column);
    return forms == null ? null : forms.number();
  }

  /** Returns the double nearest to a number cell, which may be infinite, or NaN for a gap. */
  default double approximate(int column) {
    BigDecimal number = number(column);
    return number == null ? Double.NaN : number.doubleValue();
  }
}
