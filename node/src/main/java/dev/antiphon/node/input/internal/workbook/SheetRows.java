package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipException;

/** One pass over a sheet's rows. It reads the saved values, and evaluates no formula. */
final class SheetRows implements Closeable {
  /** No spreadsheet has more rows, so a jump beyond this stands for no blank rows. */
  private static final int LAST_ROW = 1 << 20;

  /** Enough of an unwanted cell to see whether it is blank, a label or a header. */
  private static final int GLIMPSE = 256;

  private static final Pattern AGGREGATE =
      Pattern.compile(
          "(?i)[=+]?(?:(?:SUM|AVERAGE|MEDIAN|COUNTA?|MIN|MAX)\\(|(?:SUBTOTAL|(?:_xlfn\\.)?AGGREGATE)\\((?:[0-9]+,){1,2})([^()]*)\\)");

  private final Workbook workbook;
  private final WorkbookXml xml;
  private final Cells cells;
  private final IntPredicate wanted;
  private final Set<String> sharedTotals = new HashSet<>();
  private long line;
  private long ahead = -1;
  private boolean total;
  private boolean ended;

  SheetRows(Workbook workbook, Workbook.Tab tab, IntPredicate wanted, FileErrors errors)
      throws IOException {
    this.workbook = workbook;
    this.wanted = wanted;
    xml = workbook.read(tab.part());
    // Check boxes and drawings, which come later, have elements named row too.
    ended = !xml.find("sheetData", "");
    cells = new Cells(false, errors);
  }

  Cells cells() {
    return cells;
  }

  /** Whether a formula of the row sums up other cells of its own column. */
  boolean isTotal() {
    return total;
  }

  /** A workbook need not store a blank row, so one is made up for each number that it omits. */
  boolean next() throws IOException {
    if (ahead < 0) {
      ended = ended || !xml.find("row", "sheetData");
      if (ended) {
        return false;
      }
      ahead = xml.whole("r", 0);
    }
    line = ahead > LAST_ROW ? Math.max(ahead, line + 1) : line + 1;
    cells.begin(line);
    total = false;
    if (ahead <= line) {
      ahead = -1;
      while (xml.find("c", "row")) {
        readCell();
      }
    }
    return true;
  }

  @Override
  public void close() throws IOException {
    xml.close();
  }

  private void readCell() throws IOException {
    int column = CellArea.column(xml.attribute("r"));
    if (column >= 0 && column < cells.size()) {
      throw new ZipException();
    }
    while (cells.size() < column) {
      cells.add("", Cells.Kind.BARE);
    }
    String type = xml.attribute("t");
    int style = xml.whole("s", 0);
    boolean formula = false;
    String saved = null;
    while (xml.nextIn("c")) {
      if (xml.is("v")) {
        saved = xml.text();
      } else if (xml.is("is")) {
        saved = xml.richText("is");
      } else if (xml.is("f")) {
        formula = true;
        readFormula();
      }
    }
    // Programs that write formulas without computing them save nothing, or zero, as the value.
    if (formula
        && (saved == null
            || (saved.isEmpty() && !type.equals("str"))
            || (workbook.isUnevaluated() && (saved.isEmpty() || saved.equals("0"))))) {
      cells.add("=", Cells.Kind.UNCOMPUTED);
    } else if (saved == null || saved.isBlank()) {
      cells.add("", Cells.Kind.BARE);
    } else if (type.isEmpty() || type.equals("n")) {
      workbook.formats().add(saved.strip(), style, cells);
    } else {
      String text = text(type, saved);
      cells.add(
          text.length() <= GLIMPSE || wanted.test(cells.size()) ? text : text.substring(0, GLIMPSE),
          Cells.Kind.BARE);
    }
  }

  private String text(String type, String saved) throws ZipException {
    return switch (type) {
      case "s" -> workbook.string(WorkbookXml.parseWhole(saved));
      case "b" -> Boolean.toString(!List.of("0", "false").contains(saved.strip()));
      case "d" -> saved.strip().replaceFirst("T00:00(:00(\\.0+)?)?Z?$", "");
      case "str" -> WorkbookXml.unescape(saved);
      default -> saved;
    };
  }

  /** A shared formula is written once, and the cells that repeat it give only its number. */
  private void readFormula() throws ZipException {
    String shared = xml.attribute("si");
    String formula = xml.text().strip();
    boolean sums = formula.isEmpty() ? sharedTotals.contains(shared) : sumsOwnColumn(formula);
    if (sums && !shared.isEmpty()) {
      sharedTotals.add(shared);
    }
    total |= sums;
  }

  private boolean sumsOwnColumn(String formula) {
    Matcher call = AGGREGATE.matcher(formula);
    int cellCount = 0;
    for (String term : call.matches() ? call.group(1).split(",", -1) : formula.split("\\+", -1)) {
      CellArea area = CellArea.parse(term).orElse(null);
      if (area == null || area.left() != cells.size() || area.right() != cells.size()) {
        return false;
      }
      cellCount += area.bottom() - area.top() + 1;
    }
    return call.matches() || cellCount > 1;
  }
}
