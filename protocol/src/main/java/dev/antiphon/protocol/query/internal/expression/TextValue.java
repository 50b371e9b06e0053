package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.totals.internal.Facet;
import dev.antiphon.protocol.totals.internal.Pair;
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
  /** The most characters that a literal has, and by which text is put in order. */
  public static final int MAX_LENGTH = 1000;

  static TextValue of(TextForms forms, String written, boolean exactCase) {
    BigDecimal number = forms.number();
    return new TextValue(
        exactCase ? forms.cased() : forms.folded(),
        written,
        number != null && number.precision() <= MathContext.DECIMAL128.getPrecision()
            ? number
            : null);
  }

  /** Returns the pair by which a program knows the number that it also equals, if any. */
  @Nullable Pair spelled() {
    return number != null && Facet.isSpelled(number) ? Pair.of(number) : null;
  }

  /** Returns the number that a cast gives, which a code such as 007 has too. */
  @Nullable BigDecimal cast() {
    boolean plain =
        compared.length() <= TextCode.NUMBER_LENGTH
            && compared.matches("-?([0-9]+\\.?[0-9]*|\\.[0-9]+)");
    return number == null && plain ? new BigDecimal(compared) : number;
  }
}
