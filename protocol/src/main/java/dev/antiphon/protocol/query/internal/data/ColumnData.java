package dev.antiphon.protocol.query.internal.data;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.TextForms;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.internal.Checks;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A user's rows, held as one array for each column. */
public final class ColumnData implements UserData {
  /** One column, read by row number. */
  public record Cells(Column column, int length, Row byRow) {}

  private final Map<String, Cells> columns = new LinkedHashMap<>();
  private final int rows;

  public ColumnData(List<Cells> all) {
    Checks.size("columns", all.size(), 1, Statistic.MAX_DIMENSION);
    Checks.distinct("column", all.stream().map(cells -> cells.column.name()).toList());
    rows = all.get(0).length;
    for (Cells cells : all) {
      if (cells.length != rows) {
        throw new IllegalArgumentException(
            "the column \""
                + cells.column.name()
                + "\" has "
                + cells.length
                + " rows, not "
                + rows);
      }
      columns.put(Column.fold(cells.column.name()), cells);
    }
  }

  public static Cells numbers(String name, double[] values, boolean gaps) {
    return new Cells(
        new Column(name, Column.Type.NUMBER, gaps), values.length, new DoubleRow(i -> values[i]));
  }

  public static Cells text(String name, @Nullable String[] values) {
    @Nullable TextForms[] forms = new TextForms[values.length];
    Map<String, TextForms> known = new HashMap<>();
    Arrays.setAll(
        forms,
        row -> values[row] == null ? null : known.computeIfAbsent(values[row], TextForms::of));
    Row byRow =
        new Row() {
          @Override
          public @Nullable String folded(int row) {
            return forms[row] == null ? null : forms[row].folded();
          }

          @Override
          public @Nullable TextForms forms(int row) {
            return forms[row];
          }

          @Override
          public @Nullable BigDecimal number(int row) {
            return null;
          }

          @Override
          public @Nullable String text(int row) {
            return values[row];
          }
        };
    return new Cells(new Column(name, Column.Type.TEXT, true), values.length, byRow);
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public Tally tally(Statistic statistic) {
    Cursor cursor = new Cursor(statistic.columns().stream().map(this::find).toArray(Row[]::new));
    Tally tally = statistic.newTally();
    for (; cursor.row < rows; cursor.row++) {
      tally.add(cursor);
    }
    return tally;
  }

  private Row find(Column wanted) {
    Cells cells = columns.get(Column.fold(wanted.name()));
    String name = "\"" + wanted.name() + "\"";
    if (cells == null) {
      throw new IllegalArgumentException(
          "there is no column "
              + name
              + "; the columns are "
              + String.join(", ", columns.keySet()));
    }
    if (wanted.type() == Column.Type.NUMBER && cells.column.type() == Column.Type.TEXT) {
      throw new IllegalArgumentException("the column " + name + " holds text, not numbers");
    }
    // Any text cell may be a gap here. A row with no person is then left out.
    if (cells.column.gaps() && !wanted.gaps() && wanted.type() != Column.Type.TEXT) {
      throw new IllegalArgumentException(
          "the column " + name + " may have gaps, so the query must skip or fill them");
    }
    return cells.byRow;
  }

  private static final class Cursor implements Row {
    private final Row[] columns;
    private int row;

    Cursor(Row[] columns) {
      this.columns = columns;
    }

    @Override
    public @Nullable BigDecimal number(int column) {
      return columns[column].number(row);
    }

    @Override
    public @Nullable String text(int column) {
      return columns[column].text(row);
    }

    @Override
    public @Nullable String folded(int column) {
      return columns[column].folded(row);
    }

    @Override
    public @Nullable TextForms forms(int column) {
      return columns[column].forms(row);
    }

    @Override
    public double approximate(int column) {
      return columns[column].approximate(row);
    }
  }
}
