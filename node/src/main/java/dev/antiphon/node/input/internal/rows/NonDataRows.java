package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.protocol.query.Column;
import java.util.Arrays;
import java.util.List;

/** Catches rows that are not data and would be counted silently: totals, and second headers. */
final class NonDataRows {
  private final TotalLabels labels = new TotalLabels();
  private final RowRange range;
  private final Sheet sheet;
  private final Cells cells;
  private final FileErrors errors;
  private final List<Column> wanted;
  private final boolean keepTotals;
  private final boolean headerDeclared;
  private final int namePosition;
  private final char[] name;
  private final boolean allText;
  private final boolean skipTotals;
  private final Cells above;
  private int rowsSeen;

  NonDataRows(Sheet sheet, List<Column> wanted, RowRange range) {
    this.sheet = sheet;
    this.range = range;
    this.wanted = wanted;
    cells = sheet.cells();
    errors = sheet.errors();
    keepTotals = errors.settings().is("totals", "keep");
    skipTotals = errors.settings().is("totals", "skip");
    above = cells.blank();
    headerDeclared =
        wanted.isEmpty() || !sheet.hasLayout() || errors.settings().get("header-line").isPresent();
    allText = wanted.stream().allMatch(column -> column.type() == Column.Type.TEXT);
    namePosition = wanted.isEmpty() ? 0 : sheet.header().positions(wanted.get(0).name())[0];
    name = sheet.header().cells().get(namePosition).toCharArray();
  }

  /** Returns false for a row to skip, and refuses one whose nature is not declared. */
  boolean isData() {
    if (!headerDeclared && (repeatsHeader() || mayBeTheHeader())) {
      throw errors.atLine(
          cells.line(),
          sheet.header().number() == 0
              ? "this line names the columns, so the file has a header; leave out "
                  + errors.setting("header", "A,B,C")
              : ("this line names the columns, and so does line " + sheet.header().number())
                  + "; remove one, or say which is the header with "
                  + errors.setting("header-line", "N"));
    }
    rowsSeen = Math.min(rowsSeen + 1, HeaderSearch.MAX_LINES);
    if (keepTotals || !isTotal()) {
      above.copy(cells);
      return true;
    }
    if (skipTotals) {
      return false;
    }
    throw errors.atLine(
        cells.line(),
        (sheet.isTotal()
                ? "the row holds the total of other rows; "
                : "the row is labelled as a total; ")
            + (errors.settings().isPolicy()
                ? "remove such rows"
                : "use " + errors.setting("totals", "skip") + " to leave such rows out")
            + ", or use "
            + errors.setting("totals", "keep")
            + " if they are data"
            + range.endAdvice());
  }

  /**
   * Whether what was taken for the header may be a title that holds a column's name. A number
   * column soon gives such a title away, but text columns never do.
   */
  private boolean mayBeTheHeader() {
    if (allText
        ? rowsSeen == HeaderSearch.MAX_LINES
        : rowsSeen > 0 || sheet.header().filled().size() > 1) {
      return false;
    }
    List<String> texts = cells.texts();
    if (texts.size() == 1) {
      texts = List.of(texts.get(0).replace("\"", "").split("[,;\t|]", -1));
    }
    return new Line(cells.line(), ',', texts).lacking(wanted).isEmpty();
  }

  private boolean repeatsHeader() {
    int start = cells.start(namePosition);
    int end = cells.end(namePosition);
    boolean same =
        cells.isAscii(namePosition)
            ? Arrays.equals(cells.chars(), start, end, name, 0, name.length)
            : Arrays.equals(cells.text(namePosition).toCharArray(), name);
    return same && cells.texts().equals(sheet.header().cells());
  }

  /**
   * "Cholesterol Total" is refused only below a row of that group. Other rows may cause a refusal,
   * but never decide what is skipped.
   */
  private boolean isTotal() {
    for (int cell = 0; cell < cells.size(); cell++) {
      if (labels.isLabel(cells, cell) && (skipTotals || followsItsGroup(cell))) {
        return true;
      }
    }
    return sheet.isTotal();
  }

  /** A pivot table names a group only in its first row, and leaves the cells below that blank. */
  private boolean followsItsGroup(int cell) {
    String name = above.text(cell);
    return labels
        .group()
        .map(group -> group.equalsIgnoreCase(name) || (name.isEmpty() && above.size() > 0))
        .orElse(true);
  }
}
