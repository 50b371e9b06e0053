package dev.antiphon.protocol.totals.internal.data;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.Program;
import dev.antiphon.protocol.totals.internal.StoredColumn;
import dev.antiphon.protocol.totals.internal.StoredTable;
import dev.antiphon.protocol.totals.internal.Totals;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A user's rows in {@link StoredColumn}s, which it finds by their names. Immutable. */
public final class StoredRows implements OwnRows {
  /** A column with its cells. */
  public record Named(Column column, StoredColumn cells, long rows) {}

  private final List<Column> columns;
  private final Map<String, Integer> places = new LinkedHashMap<>();
  private final StoredTable table;

  /** The folded name of the column by which it is sorted, or empty. */
  private final String person;

  private StoredRows(List<Column> columns, StoredTable table, String person) {
    this.columns = columns;
    this.table = table;

    this.person = person;
    for (int i = 0; i < columns.size(); i++) {
      places.putIfAbsent(Column.fold(columns.get(i).name()), i);
    }
  }

  public StoredRows(List<Column> columns, List<StoredColumn> cells, long rows) {
    this(columns, new StoredTable(cells, rows), "");
  }

  /** Refuses columns of different lengths, and a name given twice. */
  public static StoredRows of(List<Named> all) {
    Checks.size("columns", all.size(), 1, Statistic.MAX_DIMENSION);
    Checks.distinct("column", all.stream().map(one -> one.column().name()).toList());
    long rows = all.get(0).rows();
    for (Named one : all) {
      if (one.rows() != rows) {
        throw new IllegalArgumentException(
            "the column \"" + one.column().name() + "\" has " + one.rows() + " rows, not " + rows);
      }
    }
    return new StoredRows(
        all.stream().map(Named::column).toList(), all.stream().map(Named::cells).toList(), rows);
  }

  public static Named numbers(String name, double[] values, boolean gaps) {
    StoredColumn cells = new StoredColumn();
    for (double value : values) {
      BigDecimal number = Doubles.number(value);
      cells.add(number, number == null ? null : number.toPlainString());
    }
    return new Named(new Column(name, Column.Type.NUMBER, gaps), cells, values.length);
  }

  public static Named text(String name, @Nullable String[] values) {
    StoredColumn cells = new StoredColumn();
    for (String value : values) {
      cells.add(value == null ? null : TextForms.of(value).number(), value);
    }
    return new Named(new Column(name, Column.Type.TEXT, true), cells, values.length);
  }

  @Override
  public long rows() {
    return table.rows();
  }

  @Override
  public UserData arranged(String personColumn) {
    String wanted = Column.fold(personColumn);
    // With no such column, every query of people is refused when its rows are read.
    if (wanted.equals(person) || !places.containsKey(wanted)) {
      return this;
    }
    People people = new People();
    people.addAll(table, places.get(wanted));
    return new StoredRows(columns, people.sort(table), wanted);
  }

  public long bytes() {
    return table.bytes();
  }

  @Override
  public void addTo(ProgramTally tally, Statistic statistic) {
    tally.start(select(statistic.columns()));
  }

  /**
   * Returns whether {@link #totals} can run a program: whether any people are those it is sorted
   * by.
   */
  public boolean fits(Program program) {
    return !program.unit().protectsPeople() || person.equals(Column.fold(program.unit().person()));
  }

  /** Runs a program on these columns, with the same work as for any table of so many rows. */
  public long[] totals(Program program, List<Column> wanted, long publicRows) {
    if (!fits(program)) {
      throw new IllegalStateException("the rows are not sorted by the program's unit");
    }
    Totals totals = new Totals(program);
    totals.add(select(wanted), publicRows);
    return totals.encode();
  }

  private StoredTable select(List<Column> wanted) {
    return table.select(wanted.stream().mapToInt(this::find).toArray());
  }

  private int find(Column wanted) {
    Integer place = places.get(Column.fold(wanted.name()));
    String name = "\"" + wanted.name() + "\"";
    if (place == null) {
      throw new IllegalArgumentException(
          "there is no column " + name + "; the columns are " + String.join(", ", places.keySet()));
    }
    Column own = columns.get(place);
    if (wanted.type() == Column.Type.NUMBER && own.type() != Column.Type.NUMBER) {
      throw new IllegalArgumentException("the column " + name + " holds text, not numbers");
    }
    // Any text cell may be a gap here. A row with no person is then left out.
    if (own.gaps() && !wanted.gaps() && wanted.type() != Column.Type.TEXT) {
      throw new IllegalArgumentException(
          "the column " + name + " may have gaps, so the query must skip or fill them");
    }
    return place;
  }
}
