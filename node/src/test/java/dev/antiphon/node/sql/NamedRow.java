package dev.antiphon.node.sql;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A row as its cells by column name. A column that it lacks is a gap. */
record NamedRow(Map<String, String> byName) {
  /** Returns one user's totals before noise. */
  static long[] totals(Statistic statistic, List<NamedRow> rows) {
    Tally tally = statistic.newTally();
    List<Column> columns = statistic.columns();
    rows.forEach(row -> tally.add(row.through(columns)));
    return tally.encode();
  }

  /** Takes names and cells in turn. */
  static NamedRow of(Object... cells) {
    Map<String, String> byName = new HashMap<>();
    for (int i = 0; i < cells.length; i += 2) {
      if (cells[i + 1] != null) {
        byName.put(cells[i].toString(), cells[i + 1].toString());
      }
    }
    return new NamedRow(byName);
  }

  NamedRow with(String column, Object cell) {
    Map<String, String> copy = new HashMap<>(byName);
    copy.put(column, cell.toString());
    return new NamedRow(copy);
  }

  private Row through(List<Column> columns) {
    return new Row() {
      @Override
      public BigDecimal number(int column) {
        return text(column) == null ? null : new BigDecimal(text(column));
      }

      @Override
      public String text(int column) {
        return byName.get(columns.get(column).name());
      }
    };
  }
}
