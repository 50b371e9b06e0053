package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.Cells.Kind;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** Turns a workbook's cells into what a CSV file saved from it would hold. */
final class WorkbookCells {
  private static final MathContext SHOWN_DIGITS = new MathContext(15);
  private static final int PLAIN_SCALE = 20;
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+\\])[^\\]]*\\]");
  private static final Pattern DATE_FIELD = Pattern.compile("(?i)[dmyhs]");

  private final Map<String, Boolean> dateFormats = new HashMap<>();

  private final boolean unevaluated;

  WorkbookCells(boolean unevaluated) {
    this.unevaluated = unevaluated;
  }

  void fill(Row row, long line, Cells cells) {
    cells.begin(line);
    for (Cell cell : row) {
      Object value = cell == null ? null : cell.getValue();
      if (cell != null && isUncomputed(cell)) {
        add(cells, "=", Kind.UNCOMPUTED);
      } else if (cell == null || value == null) {
        add(cells, "", Kind.BARE);
      } else if (!(value instanceof BigDecimal number)) {
        add(cells, value.toString(), Kind.BARE);
      } else if (isDate(cell.getDataFormatString())) {
        add(cells, date(cell), Kind.BARE);
      } else {
        add(cells, typed(number), Kind.NUMBER);
      }
    }
  }

  /** Programs that write formulas without computing them save nothing, or zero, as the value. */
  private boolean isUncomputed(Cell cell) {
    String saved = cell.getRawValue();
    return cell.getFormula() != null
        && (saved == null || (unevaluated && (saved.isEmpty() || saved.equals("0"))));
  }

  private static void add(Cells cells, String text, Kind kind) {
    cells.add(text.toCharArray(), 0, text.length(), kind);
  }

  /** A workbook stores 1.1 as 1.1000000000000001; this gives back what was typed. */
  private static String typed(BigDecimal stored) {
    BigDecimal shown = stored.round(SHOWN_DIGITS);
    boolean same = stored.precision() <= 15 || shown.doubleValue() == stored.doubleValue();
    BigDecimal number = (same ? shown : stored).stripTrailingZeros();
    return Math.abs((long) number.scale()) <= PLAIN_SCALE
        ? number.toPlainString()
        : number.toString();
  }

  private boolean isDate(@Nullable String format) {
    return format != null
        && dateFormats.computeIfAbsent(
            format, f -> DATE_FIELD.matcher(LITERALS.matcher(f).replaceAll("")).find());
  }

  private static String date(Cell cell) {
    try {
      LocalDateTime time = cell.asDate();
      return time.toLocalTime().equals(LocalTime.MIDNIGHT)
          ? time.toLocalDate().toString()
          : time.toString();
    } catch (DateTimeException | ArithmeticException outOfRange) {
      return "#####";
    }
  }
}
