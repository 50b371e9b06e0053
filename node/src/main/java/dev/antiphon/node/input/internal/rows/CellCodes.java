package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.DeclaredSettings;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The codes that are declared to stand for a gap or a number in one column. */
final class CellCodes {
  /** What a code for a gap stands for. */
  static final String GAP = "";

  private final Map<String, String> gapTexts = new HashMap<>();
  private final Map<String, String> numberTexts = new HashMap<>();
  private final Map<BigDecimal, String> byNumber = new TreeMap<>();
  private final boolean numeric;

  CellCodes(Column column, DeclaredSettings settings) {
    numeric = column.type() == Column.Type.NUMBER;
    for (String pair : settings.numberCodes(column.name())) {
      int equals = pair.lastIndexOf('=');
      TextForms code = TextForms.of(pair.substring(0, equals));
      String number = pair.substring(equals + 1).strip();
      numberTexts.put(code.folded().replace(" ", ""), number);
      putNumber(code, number);
    }
    for (String gap : settings.gapCodes(column.name())) {
      TextForms code = TextForms.of(gap);
      gapTexts.put(code.folded(), GAP);
      putNumber(code, GAP);
    }
  }

  private void putNumber(TextForms code, String meaning) {
    if (code.number() != null) {
      byNumber.put(code.number(), meaning);
    }
  }

  boolean isEmpty() {
    return gapTexts.isEmpty() && numberTexts.isEmpty();
  }

  /**
   * Returns {@link #GAP}, a number written plainly, or null if the cell is no code. A code matches
   * as a listed value does, so in a text column 099 is not 99.
   */
  @Nullable String meaning(String text, @Nullable BigDecimal number) {
    TextForms cell = TextForms.of(text, number);
    BigDecimal value = numeric ? number : cell.number();
    String meaning = gapTexts.get(cell.folded());
    if (meaning == null && value != null) {
      meaning = byNumber.get(value);
    }
    return meaning == null ? numberTexts.get(cell.folded().replace(" ", "")) : meaning;
  }
}
