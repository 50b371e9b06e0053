package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * Text in an expression.
 *
 * @param compared the form in which it is compared, with or without its letter case
 * @param written how it is shown
 * @param number the number that it also equals, if any
 */
public record TextValue(String compared, String written, @Nullable BigDecimal number) {
  static TextValue of(TextForms forms, String written, boolean exactCase) {
    return new TextValue(exactCase ? forms.cased() : forms.folded(), written, forms.number());
  }
}
