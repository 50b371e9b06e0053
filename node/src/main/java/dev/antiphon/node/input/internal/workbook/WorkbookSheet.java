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
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.zip.ZipException;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** The rows of the one sheet of an .xlsx workbook that has the wanted columns. */
public final class WorkbookSheet implements Sheet, Closeable {
  /** No spreadsheet has more rows, so a jump beyond this stands for no blank rows. */
  private static final int LAST_ROW = 1 << 20;

  private final ReadableWorkbook workbook;
  private final Cursor cursor;
  private final Line header;

  private WorkbookSheet(ReadableWorkbook workbook, Cursor cursor, Line header) {
    this.workbook = workbook;
    this.cursor = cursor;
    this.header = header;
  }

  public static WorkbookSheet open(Path file, List<Column> wanted, FileErrors errors)
      throws IOException {
    WorkbookLimits.Traits traits = WorkbookLimits.check(file, errors);
    ReadingOptions options = new ReadingOptions(traits.styled(), false);
    ReadableWorkbook workbook = guarded(() -> new ReadableWorkbook(file.toFile(), options));
    try {
      return choose(workbook, new WorkbookCells(traits.unevaluated()), wanted, errors);
    } catch (IOException | RuntimeException e) {
      workbook.close();
      throw e;
    }
  }

  private static WorkbookSheet choose(
      ReadableWorkbook workbook, WorkbookCells converter, List<Column> wanted, FileErrors errors)
      throws IOException {
    Optional<String> declared = errors.settings().get("sheet").map(Column::fold);
    List<WorkbookSheet> found = new ArrayList<>();
    List<Supplier<IllegalArgumentException>> failures = new ArrayList<>();
    for (var sheet : workbook.getSheets().toList()) {
      if (declared
          .map(Column.fold(sheet.getName())::equals)
          .orElse(sheet.getVisibility() == SheetVisibility.VISIBLE)) {
        FileErrors here = errors.inSheet(sheet.getName());
        HeaderSearch search = new Cursor(sheet, converter, here).search();
        Optional<Line> header = search.find(wanted);
        if (header.isPresent()) {
          found.add(new WorkbookSheet(workbook, new Cursor(sheet, converter, here), header.get()));
        } else {
          failures.add(() -> search.failure(wanted));
        }
      }
    }
    if (found.size() == 1) {
      return found.get(0);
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
            + FileErrors.list(workbook.getSheets().map(sheet -> sheet.getName()).toList()));
  }

  @Override
  public Line header() {
    return header;
  }

  @Override
  public FileErrors errors() {
    return cursor.errors;
  }

  @Override
  public Cells cells() {
    return cursor.cells;
  }

  @Override
  public boolean impliesDecimalPoint() {
    return false;
  }

  @Override
  public boolean next() throws IOException {
    while (cursor.next()) {
      if (cursor.line > header.number()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void close() throws IOException {
    workbook.close();
  }

  /** The library fails on a damaged workbook in many ways, some of which quote a cell. */
  private static <T> T guarded(Step<T> step) throws ZipException {
    try {
      return step.run();
    } catch (IOException | RuntimeException damaged) {
      throw new ZipException();
    }
  }

  private interface Step<T> {
    T run() throws IOException;
  }

  /** One pass over a sheet's rows. */
  private static final class Cursor {
    private final WorkbookCells converter;
    private final Iterator<Row> rows;
    private final FileErrors errors;
    private final Cells cells;
    private long line;
    private @Nullable Row ahead;

    Cursor(org.dhatim.fastexcel.reader.Sheet sheet, WorkbookCells converter, FileErrors errors)
        throws IOException {
      this.converter = converter;
      this.errors = errors;
      rows = guarded(() -> sheet.openStream().iterator());
      cells = new Cells(false, errors);
    }

    /** A workbook need not store a blank row, so one is made up for each number that it omits. */
    boolean next() throws IOException {
      if (ahead == null) {
        if (!guarded(rows::hasNext)) {
          return false;
        }
        ahead = rows.next();
      }
      line++;
      // The library counts rows that carry no number from 0.
      if (ahead.getRowNum() <= line) {
        converter.fill(ahead, line, cells);
        ahead = null;
      } else if (ahead.getRowNum() > LAST_ROW) {
        line = ahead.getRowNum() - 1L;
        return next();
      } else {
        cells.begin(line);
      }
      return true;
    }

    HeaderSearch search() throws IOException {
      Map<Long, List<Line>> top = new HashMap<>();
      int last = HeaderSearch.lastLine(errors.settings());
      while (line < last && next()) {
        if (line > last - HeaderSearch.MAX_LINES && cells.size() > 0) {
          top.put(line, List.of(new Line(line, Line.NO_DELIMITER, cells.texts())));
        }
      }
      return new HeaderSearch(number -> top.getOrDefault((long) number, List.of()), errors);
    }
  }
}
