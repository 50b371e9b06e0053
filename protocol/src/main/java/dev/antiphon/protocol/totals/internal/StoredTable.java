package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Columns of one length, which may be sorted by person. Nothing changes it once it is read. */
public final class StoredTable {
  /** The number of a row that is nobody's. */
  public static final int NOBODY = -1;

  private final List<StoredColumn> columns;
  private final long rows;

  /** -1 at each person's first row, and otherwise 0. It is null if the rows are not sorted. */
  private final @Nullable PackedLongs personStarts;

  /** Where they are sorted, the rows that are somebody's. The others come after them. */
  private final long ownedRows;

  public StoredTable(List<StoredColumn> columns, long rows) {
    this(columns, rows, null, 0);
  }

  private StoredTable(
      List<StoredColumn> columns, long rows, @Nullable PackedLongs personStarts, long ownedRows) {
    this.ownedRows = ownedRows;
    this.columns = columns;
    this.rows = rows;
    this.personStarts = personStarts;
  }

  static StoredTable empty(int columns) {
    return new StoredTable(
        Collections.nCopies(columns, new StoredColumn()), 0, new PackedLongs(), 0);
  }

  public long rows() {
    return rows;
  }

  /** Returns about how much memory it takes. */
  public long bytes() {
    return columns.stream().mapToLong(StoredColumn::bytes).sum()
        + (personStarts == null ? 0 : personStarts.bytes());
  }

  public StoredColumn column(int place) {
    return columns.get(place);
  }

  /** Returns the same rows with these columns. */
  public StoredTable select(int[] places) {
    return new StoredTable(
        Arrays.stream(places).mapToObj(columns::get).toList(), rows, personStarts, ownedRows);
  }

  /**
   * Returns a copy in which each person's rows lie together, in an order that secret coins choose
   * for that person alone. Rows that are nobody's come last.
   *
   * @param owners for each row a number below {@code people}, or {@link #NOBODY}
   */
  public StoredTable sortedBy(PackedLongs owners, int people) {
    int[] starts = new int[people + 3];
    IntUnaryOperator owner = row -> owners.get(row) == NOBODY ? people : (int) owners.get(row);
    for (int row = 0; row < rows; row++) {
      starts[owner.applyAsInt(row) + 2]++;
    }
    Arrays.setAll(starts, i -> i == 0 ? 0 : starts[i] + starts[i - 1]);
    int[] order = new int[Math.toIntExact(rows)];
    for (int row = 0; row < rows; row++) {
      order[starts[owner.applyAsInt(row) + 1]++] = row;
    }
    Prg coins = Prg.from(new SecureRandom());
    PackedLongs firsts = new PackedLongs();
    for (int person = 0; person < people; person++) {
      for (int i = starts[person]; i < starts[person + 1]; i++) {
        int other = starts[person] + (int) coins.below(i - starts[person] + 1L);
        int row = order[i];
        order[i] = order[other];
        order[other] = row;
        firsts.add(i == starts[person] ? -1 : 0);
      }
    }
    return new StoredTable(
        columns.stream().map(column -> column.reordered(order)).toList(),
        rows,
        firsts,
        starts[people]);
  }

  /** Returns copies of its columns, to which rows can be added. */
  public List<StoredColumn> copies() {
    int[] all = IntStream.range(0, Math.toIntExact(rows)).toArray();
    return columns.stream().map(column -> column.reordered(all)).toList();
  }

  boolean isSorted() {
    return personStarts != null;
  }

  /** Returns how many rows, the first ones, are there for a unit of privacy. */
  long rowsFor(PrivacyUnit unit) {
    return unit.protectsPeople() ? ownedRows : rows;
  }

  /** Returns a mask that is set at a person's first row. */
  long startsPerson(long row) {
    return Objects.requireNonNull(personStarts).get(row);
  }

  /** Returns a mask that is set at a person's last row. */
  long endsPerson(long row) {
    return startsPerson(row + 1) | ~Masks.differs(row + 1, ownedRows);
  }
}
