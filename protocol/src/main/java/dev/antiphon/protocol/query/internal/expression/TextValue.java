package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.math.MathContext;
import org.jspecify.annotations.Nullable;

/**
 * Text in an expression.
 *
 * @param compared the form in which it is compared, with or without its letter case
 * @param written how it is shown
 * @param number the number that it also equals, if any
 */
public record TextValue(String compared, String written, @Nullable BigDecimal number) {
  /**
   * The most characters that count. Longer text would make a row slow enough for the server to
   * time.
   */
  public static final int MAX_LENGTH = 1000;

  /** A longer cell keeps one character more, so that it equals nothing that a query can name. */
  static TextValue of(TextForms forms, String written, boolean exactCase) {
    String compared = exactCase ? forms.cased() : forms.folded();
    BigDecimal number = forms.number();
    return new TextValue(
        compared.substring(0, Math.min(compared.length(), MAX_LENGTH + 1)),
        written,
        number != null && number.precision() <= MathContext.DECIMAL128.getPrecision()
            ? number
            : null);
  }
}
