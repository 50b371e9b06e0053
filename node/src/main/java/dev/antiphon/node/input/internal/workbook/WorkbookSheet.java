package dev.antiphon.node.input.internal.workbook;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.HeaderSearch;
import dev.antiphon.node.input.internal.rows.Line;
import dev.antiphon.node.input.internal.rows.Sheet;
import dev.antiphon.protocol.query.Column;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The rows of the one sheet of an .xlsx workbook that has the wanted columns. */
public final class WorkbookSheet implements Sheet, Closeable {
  private final Workbook workbook;
  private final Line header;
  private final FileErrors errors;
  private final SheetRows rows;

  /** For each wanted column, the merged areas that cross it, by their top row. */
  private final Map<Integer, NavigableMap<Long, CellArea>> merged = new HashMap<>();

  private final Set<Long> tableTotals = new HashSet<>();

  private WorkbookSheet(
      Workbook workbook, Workbook.Tab tab, Line header, List<Column> wanted, FileErrors errors)
      throws IOException {
    this.workbook = workbook;
    this.header = header;
    this.errors = errors;
    wanted.forEach(column -> merged.put(header.positions(column.name())[0], new TreeMap<>()));
    if (!wanted.isEmpty()) {
      findMergedCells(tab);
      findTableTotals(tab);
    }
    rows = new SheetRows(workbook, tab, merged::containsKey, errors);
  }

  public static WorkbookSheet open(Path file, List<Column> wanted, FileErrors errors)
      throws IOException {
    Workbook workbook = Workbook.open(file, errors);
    try {
      return choose(workbook, wanted, errors);
    } catch (IOException | RuntimeException e) {
      workbook.close();
      throw e;
    }
  }

  private static WorkbookSheet choose(Workbook workbook, List<Column> wanted, FileErrors errors)
      throws IOException {
    Optional<String> declared = errors.settings().get("sheet").map(Column::fold);
    Map<Workbook.Tab, Line> found = new HashMap<>();
    List<Supplier<IllegalArgumentException>> failures = new ArrayList<>();
    for (Workbook.Tab tab : workbook.tabs()) {
      if (declared.map(Column.fold(tab.name())::equals).orElse(tab.visible())) {
        HeaderSearch search = search(workbook, tab, errors.inSheet(tab.name()));
        search
            .find(wanted)
            .ifPresentOrElse(
                header -> found.put(tab, header), () -> failures.add(() -> search.failure(wanted)));
      }
    }
    if (found.size() == 1) {
      Map.Entry<Workbook.Tab, Line> only = found.entrySet().iterator().next();
      return new WorkbookSheet(
          workbook, only.getKey(), only.getValue(), wanted, errors.inSheet(only.getKey().name()));
    }
    if (found.isEmpty() && failures.size() == 1) {
      throw failures.get(0).get();
    }
    throw errors.inFile(
        (found.size() > 1
                ? "several sheets have the columns"
                : failures.isEmpty()
                    ? "there is no such sheet"
                    : "no sheet has the columns asked for")
            + ("; use " + errors.setting("sheet", "NAME") + " with one of ")
            + FileErrors.list(workbook.tabs().stream().map(Workbook.Tab::name).toList()));
  }

  private static HeaderSearch search(Workbook workbook, Workbook.Tab tab, FileErrors errors)
      throws IOException {
    Map<Long, List<Line>> top = new HashMap<>();
    int last = HeaderSearch.lastLine(errors.settings());
    try (SheetRows rows = new SheetRows(workbook, tab, column -> false, errors)) {
      Cells cells = rows.cells();
      while (cells.line() < last && rows.next()) {
        if (cells.line() > last - HeaderSearch.MAX_LINES && cells.size() > 0) {
          top.put(cells.line(), List.of(new Line(cells.line(), Line.NO_DELIMITER, cells.texts())));
        }
      }
    }
    return new HeaderSearch(number -> top.getOrDefault((long) number, List.of()), errors);
  }

  /** They are listed after the rows, so this takes a pass of its own. */
  private void findMergedCells(Workbook.Tab tab) throws IOException {
    try (WorkbookXml xml = workbook.read(tab.part())) {
      while (xml.find("mergeCell", "")) {
        CellArea area = CellArea.parse(xml.attribute("ref")).orElseThrow(ZipException::new);
        merged.forEach(
            (column, areas) -> {
              if (area.left() <= column && column <= area.right()) {
                areas.put((long) area.top(), area);
              }
            });
      }
    }
  }

  private void findTableTotals(Workbook.Tab tab) throws IOException {
    for (Workbook.Relation relation : workbook.relations(tab.part())) {
      if (relation.type().equals("table")) {
        try (WorkbookXml xml = workbook.read(relation.part())) {
          if (xml.find("table", "") && xml.whole("totalsRowCount", 0) > 0) {
            CellArea.parse(xml.attribute("ref"))
                .filter(
                    area ->
                        merged.keySet().stream()
                            .anyMatch(column -> area.left() <= column && column <= area.right()))
                .ifPresent(area -> tableTotals.add((long) area.bottom()));
          }
        }
      }
    }
  }

  @Override
  public Line header() {
    return header;
  }

  @Override
  public FileErrors errors() {
    return errors;
  }

  @Override
  public Cells cells() {
    return rows.cells();
  }

  @Override
  public boolean impliesDecimalPoint() {
    return false;
  }

  @Override
  public boolean next() throws IOException {
    while (rows.next()) {
      if (cells().line() > header.number()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean isTotal() {
    return rows.isTotal() || tableTotals.contains(cells().line());
  }

  /** Filling a merged cell in from its first would let one row change how others are read. */
  @Override
  public @Nullable String fault(int position) {
    long line = cells().line();
    Map.Entry<Long, CellArea> above = Objects.requireNonNull(merged.get(position)).floorEntry(line);
    CellArea area = above == null ? null : above.getValue();
    return area == null || area.bottom() < line || (area.top() == line && area.left() == position)
        ? null
        : "the cell is one of the merged cells "
            + area.name()
            + ", of which only the first holds a value; unmerge them and fill each in";
  }

  @Override
  public void close() throws IOException {
    try (workbook) {
      rows.close();
    }
  }
}
