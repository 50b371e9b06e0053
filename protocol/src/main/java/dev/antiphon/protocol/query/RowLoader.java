package dev.antiphon.protocol.query;

import dev.antiphon.protocol.totals.internal.StoredColumn;
import dev.antiphon.protocol.totals.internal.data.StoredRows;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;

/**
 * Copies rows into the compact form that a user adds up with the same work for every table. The
 * time and the memory that loading takes do follow the cells. Not thread-safe.
 */
public final class RowLoader {
  private final List<Column> columns;
  private final List<StoredColumn> stored;
  private long rows;
  private boolean finished;

  /** Starts with no rows of these columns. */
  public RowLoader(List<Column> columns) {
    this.columns = List.copyOf(columns);
    stored = Stream.generate(StoredColumn::new).limit(columns.size()).toList();
  }

  /** Copies a row that shows the columns. A number cell can later be read as its text too. */
  public void add(Row row) {
    if (finished) {
      throw new IllegalStateException("the rows have been handed over");
    }
    for (int i = 0; i < stored.size(); i++) {
      boolean isNumber = columns.get(i).type() == Column.Type.NUMBER;
      BigDecimal number = isNumber ? row.number(i) : row.spelled(i);
      String text = row.text(i);
      stored.get(i).add(number, text == null && number != null ? number.toString() : text);
    }
    rows++;
  }

  /** Returns about how much memory the rows take so far. */
  public long bytes() {
    long bytes = 0;
    for (StoredColumn column : stored) {
      bytes += column.bytes();
    }
    return bytes;
  }

  /** Returns about how much memory rows take that a loader has handed over, arranged or not. */
  public static long bytesOf(UserData loaded) {
    if (loaded instanceof StoredRows stored) {
      return stored.bytes();
    }
    throw new IllegalArgumentException("these rows are not a loader's");
  }

  /** Hands the rows over. No more can be added. */
  public UserData finish() {
    finished = true;
    return new StoredRows(columns, stored, rows);
  }
}
