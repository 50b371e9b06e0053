package dev.antiphon.protocol.query;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The forms in which a text cell is matched with the values that a query lists.
 *
 * @param folded as {@link Column#fold} gives it
 * @param cased the same, but with its letter case
 * @param number the number that it spells, unless it is a code with leading zeros
 */
public record TextForms(String folded, String cased, @Nullable BigDecimal number) {
  private static final Pattern PLAIN_NUMBER =
      Pattern.compile(
          "[-+]?([0-9]{1,100}(\\.[0-9]{0,100})?|\\.[0-9]{1,100})([eE][-+]?[0-9]{1,4})?");

  /** Returns the forms of text in which a number is written plainly, as in a query. */
  public static TextForms of(String text) {
    String bare = text.strip();
    return of(text, PLAIN_NUMBER.matcher(bare).matches() ? new BigDecimal(bare) : null);
  }

  /** Returns the forms of text that its reader takes for this number, or for none. */
  public static TextForms of(String text, @Nullable BigDecimal number) {
    String cased = Column.normalise(text);
    return new TextForms(cased.toLowerCase(Locale.ROOT), cased, isCode(cased) ? null : number);
  }

  private static boolean isCode(String text) {
    int first = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
    return text.length() > first + 1
        && text.charAt(first) == '0'
        && Character.isDigit(text.charAt(first + 1));
  }
}
