package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises the label of a row of totals, from that cell alone. */
final class TotalLabels {
  private static final int LONGEST = 120;
  private static final String WORD =
      "((grand|overall|sub|sous)[ -]?)?totals?|total g[eé]n[eé]ral|totaal|eindtotaal|subtotaal|totale( complessivo)?|totalt"
          + "|(zwischen|gesamt)?summe|(ins)?gesamt|gesamtergebnis|razem|ogółem|итого?|общий итог|всего"
          + "|[合小総总總][計计]|합계";

  /**
   * What may follow the word: "Total (all wards)" is a total, and "Total hip replacement" is not.
   */
  private static final String SCOPE =
      "\\s*[(\\[].*[)\\]]|\\s*[:=,].*|\\s+[-–—/]\\s.*|\\s+(all|for|of|across|over|по)\\s.*|\\s+[0-9][-0-9/]*";

  /** A spreadsheet's subtotal is the group's name and then a word with a capital. */
  private static final Pattern LABEL =
      Pattern.compile(
          "[*\\s]*(?:(?iu:(?:"
              + WORD
              + ")(?:"
              + SCOPE
              + ")?|sum|.* sub-?total)|(?<group>.*[^,\\s]) (?:Total|TOTAL|Ergebnis|Totaal|Totale|Итог))[\\s:*.]*");

  private final Matcher matcher = LABEL.matcher("");

  boolean isLabel(Cells cells, int cell) {
    int length = cells.end(cell) - cells.start(cell);
    return length >= 2
        && length <= LONGEST
        && mayBeLabel(cells, cell)
        && matcher.reset(cells.text(cell)).matches();
  }

  /** Returns the group that the last label names, as north does in "north Total". */
  Optional<String> group() {
    return Optional.ofNullable(matcher.group("group"));
  }

  /**
   * Spares nearly every cell the pattern: each label in ASCII holds one of these runs of letters.
   */
  private static boolean mayBeLabel(Cells cells, int cell) {
    char[] chars = cells.chars();
    // No label both starts and ends with a digit.
    if (isDigit(chars[cells.start(cell)]) && isDigit(chars[cells.end(cell) - 1])) {
      return false;
    }
    int three = 0;
    for (int i = cells.start(cell), end = cells.end(cell); i < end; i++) {
      three = ((three << 8) | chars[i] | 0x20) & 0xffffff;
      if (chars[i] >= 0x80
          || three == of('t', 'o', 't')
          || three == of('s', 'u', 'm')
          || three == of('a', 'm', 't')
          || three == of('e', 'b', 'n')
          || three == of('z', 'e', 'm')) {
        return true;
      }
    }
    return false;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static int of(char a, char b, char c) {
    return (a << 16) | (b << 8) | c;
  }
}
