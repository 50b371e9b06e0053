package dev.antiphon.node.input.internal.jdbc;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.RecordSheet;
import dev.antiphon.protocol.query.Column;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a query's result, streamed. */
public final class JdbcSheet extends RecordSheet {
  private final JdbcLink link;
  private final ResultSet result;
  private final int[] sources = sources();

  private JdbcSheet(
      JdbcLink link, ResultSet result, List<String> names, List<Column> wanted, FileErrors errors) {
    super(names, wanted, errors);
    this.link = link;
    this.result = result;
  }

  public static JdbcSheet of(JdbcLink link, List<Column> wanted, FileErrors errors) {
    try {
      ResultSet result = link.run();
      ResultSetMetaData columns = result.getMetaData();
      List<String> names = new ArrayList<>();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        names.add(columns.getColumnLabel(i));
      }
      return new JdbcSheet(link, result, names, wanted, errors);
    } catch (SQLException e) {
      throw link.failure(e, false);
    }
  }

  /** Each value has its own type, since SQLite gives a column the type of its first row. */
  @Override
  protected boolean fill(Cells into) {
    try {
      if (!result.next()) {
        return false;
      }
      for (int source : sources) {
        Object value = result.getObject(source + 1);
        into.add(
            text(value, source + 1), value instanceof Number ? Cells.Kind.NUMBER : Cells.Kind.BARE);
      }
      return true;
    } catch (SQLException e) {
      throw link.failure(e, true);
    }
  }

  private String text(@Nullable Object value, int column) throws SQLException {
    if (value instanceof Number || value instanceof String || value instanceof Boolean) {
      return value.toString();
    } else if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    }
    // A date is taken as the database writes it, so that no calendar of Java's comes between.
    return value == null ? "" : result.getString(column);
  }
}
