package dev.antiphon.node.input;

import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.table.StoredColumn;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.UserData;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A compact copy in memory of some columns of a file. Every cell is checked when the table is
 * loaded, so whether a statistic can be tallied depends on the declared columns alone. Immutable.
 */
public final class Table implements UserData {
  private static final Logger LOG = LoggerFactory.getLogger(Table.class);

  private final List<Column> columns;
  private final List<StoredColumn> stored;
  private final long rows;

  private Table(List<Column> columns, List<StoredColumn> stored, long rows) {
    this.columns = columns;
    this.stored = stored;
    this.rows = rows;
  }

  /**
   * Reads the given columns of a file. With {@link FileSettings#ofPolicy}, errors are safe to log.
   * It logs a warning for what may have been misread and no setting settles, such as blank rows.
   *
   * @throws IllegalArgumentException if the file does not fit the columns, or needs more than half
   *     of the heap
   */
  public static Table load(DataFile file, List<Column> columns) {
    return load(file, columns, Runtime.getRuntime().maxMemory() / 2, LOG::warn);
  }

  /** Loads the table that is to replace this one. The two share the half of the heap. */
  public Table loadSuccessor(DataFile file, List<Column> wanted) {
    long own = stored.stream().mapToLong(StoredColumn::bytes).sum();
    return load(file, wanted, Runtime.getRuntime().maxMemory() / 2 - own, LOG::warn);
  }

  static Table load(DataFile file, List<Column> columns, long maxBytes, Consumer<String> warnings) {
    List<StoredColumn> stored = columns.stream().map(column -> new StoredColumn()).toList();
    long rows =
        file.scan(
            columns,
            row -> {
              long bytes = 0;
              for (int i = 0; i < columns.size(); i++) {

                stored.get(i).add(row.spelled(i), row.text(i));
                bytes += stored.get(i).bytes();
              }
              if (bytes > maxBytes) {
                throw file.errors()
                    .inFile(
                        "the columns need more than half of the heap, with any that they replace; offer fewer, or raise -Xmx in JAVA_OPTS");
              }
            },
            reader ->
                Stream.concat(reader.ownersWarnings().stream(), reader.warnings().stream())
                    .forEach(warnings));
    return new Table(List.copyOf(columns), stored, rows);
  }

  @Override
  public long rows() {
    return rows;
  }

  /**
   * {@inheritDoc}
   *
   * <p>A number column can also be read as text.
   *
   * @throws IllegalArgumentException if the statistic wants a column that was not loaded, numbers
   *     from a text column, or no gaps in a column that may have them
   */
  @Override
  public Tally tally(Statistic statistic) {
    Reader reader = new Reader(statistic.columns().stream().map(this::find).toList());
    Tally tally = statistic.newTally();
    for (long row = 0; row < rows; row++) {
      reader.advance();
      tally.add(reader);
    }
    return tally;
  }

  private StoredColumn.Cursor find(Column wanted) {
    String name = "column " + FileErrors.printable(wanted.name());
    for (int i = 0; i < columns.size(); i++) {
      Column offered = columns.get(i);
      if (Column.fold(offered.name()).equals(Column.fold(wanted.name()))) {
        if (wanted.type() == Column.Type.NUMBER && offered.type() != Column.Type.NUMBER) {
          throw new IllegalArgumentException(name + " holds text, not numbers");
        }
        if (offered.gaps() && !wanted.gaps()) {
          throw new IllegalArgumentException(
              name + " may have gaps; use --missing NUMBER or --missing skip");
        }
        return stored.get(i).cursor();
      }
    }
    throw new IllegalArgumentException(name + " is not offered");
  }

  private static final class Reader implements Row {
    private final List<StoredColumn.Cursor> cursors;
    private final StoredColumn.Cell[] cells;

    Reader(List<StoredColumn.Cursor> cursors) {
      this.cursors = cursors;
      cells = new StoredColumn.Cell[cursors.size()];
    }

    void advance() {
      for (int i = 0; i < cells.length; i++) {
        cells[i] = cursors.get(i).next();
      }
    }

    @Override
    public @Nullable BigDecimal number(int column) {
      return cells[column].number();
    }

    @Override
    public @Nullable String text(int column) {
      return cells[column].written();
    }

    @Override
    public @Nullable String folded(int column) {
      TextForms forms = forms(column);
      return forms == null ? null : forms.folded();
    }

    @Override
    public @Nullable TextForms forms(int column) {
      return cells[column].forms();
    }
  }
}
