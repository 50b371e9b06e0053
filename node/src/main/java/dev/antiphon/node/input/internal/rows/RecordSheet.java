package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table whose columns are declared beside its rows, as in Parquet or a database. It shows only
 * the wanted columns, and a row's line is its number from 1.
 */
public abstract class RecordSheet implements Sheet {
  private final FileErrors errors;
  private final Cells cells;
  private final Line header;
  private final Line all;
  private final int[] sources;
  private long row;

  protected RecordSheet(List<String> names, List<Column> wanted, FileErrors errors) {
    this.errors = errors;
    cells = new Cells(false, errors);
    all = new Line(0, Line.NO_DELIMITER, names);
    if (errors.settings().get("header").isPresent()) {
      throw errors.inFile(
          "it names its own columns; leave out " + errors.setting("header", "A,B,C"));
    }
    if (!all.lacking(wanted).isEmpty()) {
      throw errors.inFile(
          "there is no column "
              + FileErrors.list(all.lacking(wanted))
              + "; the columns are "
              + FileErrors.list(names));
    }
    sources =
        wanted.stream()
            .flatMapToInt(column -> IntStream.of(all.positions(column.name())))
            .distinct()
            .toArray();
    header =
        wanted.isEmpty()
            ? all
            : new Line(0, Line.NO_DELIMITER, IntStream.of(sources).mapToObj(names::get).toList());
  }

  /** Returns the places of the wanted columns among all, in the order of a row's cells. */
  protected final int[] sources() {
    return sources.clone();
  }

  /** Adds the next row's cells, or returns false at the end. */
  protected abstract boolean fill(Cells into) throws IOException;

  @Override
  public final boolean next() throws IOException {
    cells.begin(++row);
    return fill(cells);
  }

  @Override
  public final Line header() {
    return header;
  }

  @Override
  public Line allColumns() {
    return all;
  }

  @Override
  public final FileErrors errors() {
    return errors;
  }

  @Override
  public final Cells cells() {
    return cells;
  }

  @Override
  public final boolean hasLayout() {
    return false;
  }

  /** A row of NULLs is a record. */
  @Override
  public final boolean isBlank() {
    return false;
  }

  @Override
  public final boolean impliesDecimalPoint() {
    return false;
  }
}
