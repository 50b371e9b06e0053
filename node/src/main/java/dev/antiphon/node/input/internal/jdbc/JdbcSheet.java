package dev.antiphon.node.input.internal.jdbc;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.RecordSheet;
import dev.antiphon.protocol.query.Column;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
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

  /** SQLite has none: each of its cells has a type for itself alone. */
  @Override
  public Map<String, Column.Type> types() {
    Map<String, Column.Type> types = new HashMap<>();
    try {
      ResultSetMetaData columns = result.getMetaData();
      for (int i = 1; i <= columns.getColumnCount() && !link.isSqlite(); i++) {
        Column.Type type = type(columns.getColumnType(i), columns.getPrecision(i));
        if (type != null) {
          types.put(columns.getColumnLabel(i), type);
        }
      }
    } catch (SQLException e) {
      throw link.failure(e, false);
    }
    return types;
  }

  private static Column.@Nullable Type type(int sqlType, int precision) {
    return switch (sqlType) {
      case Types.TINYINT,
          Types.SMALLINT,
          Types.INTEGER,
          Types.BIGINT,
          Types.REAL,
          Types.FLOAT,
          Types.DOUBLE,
          Types.NUMERIC,
          Types.DECIMAL ->
          Column.Type.NUMBER;
      case Types.CHAR,
          Types.VARCHAR,
          Types.LONGVARCHAR,
          Types.NCHAR,
          Types.NVARCHAR,
          Types.LONGNVARCHAR ->
          Column.Type.TEXT;
      case Types.BOOLEAN, Types.BIT -> precision <= 1 ? Column.Type.BOOLEAN : null;
      case Types.DATE -> Column.Type.DATE;
      case Types.TIMESTAMP, Types.TIMESTAMP_WITH_TIMEZONE -> Column.Type.TIMESTAMP;
      default -> null;
    };
  }

  /** Each value has its own type, since SQLite gives a column the type of its first row. */
  @Override
  protected boolean fill(Cells into) {
    try {
      if (!result.next()) {
        return false;
      }
      for (int source : sources) {
        Object value = value(source + 1);
        into.add(
            text(value, source + 1), value instanceof Number ? Cells.Kind.NUMBER : Cells.Kind.BARE);
      }
      return true;
    } catch (SQLException e) {
      throw link.failure(e, true);
    }
  }

  /** PostgreSQL writes money in its locale, which its driver reads only for small amounts. */
  private @Nullable Object value(int column) throws SQLException {
    try {
      return result.getObject(column);
    } catch (SQLException e) {
      ResultSetMetaData columns = result.getMetaData();
      if (columns.getColumnTypeName(column).equals("money")) {
        String name = columns.getColumnLabel(column);
        throw errors()
            .inFile(
                "column "
                    + FileErrors.printable(name)
                    + " has the type money, which cannot be read exactly; cast it in the query, as in CAST("
                    + name
                    + " AS numeric) AS "
                    + name);
      }
      throw e;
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
