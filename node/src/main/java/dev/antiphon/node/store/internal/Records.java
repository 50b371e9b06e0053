package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.Sha256;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/**
 * The rows of a {@link Database}: text by kind and id.
 *
 * <p>SQLite checks its structure but not its contents, so a flipped digit would pass as a smaller
 * debt. Each row therefore has a checksum, and the XOR of them all is kept too, to miss no row.
 */
final class Records {
  private final Connection connection;

  Records(Connection connection) {
    this.connection = connection;
  }

  void createTables() throws SQLException {
    update(
        "CREATE TABLE records (kind TEXT NOT NULL, id TEXT NOT NULL, value TEXT NOT NULL,"
            + " checksum INTEGER NOT NULL, PRIMARY KEY (kind, id))");
    update("CREATE TABLE seal (checksum INTEGER NOT NULL)");
    update("INSERT INTO seal VALUES (0)");
  }

  Optional<String> get(String kind, String id) throws SQLException {
    return select("SELECT * FROM records WHERE kind = ? AND id = ?", kind, id).stream().findFirst();
  }

  /** Returns every value of a kind, oldest first. */
  List<String> all(String kind) throws SQLException {
    return select("SELECT * FROM records WHERE kind = ? ORDER BY rowid", kind);
  }

  /** Returns the values of the greatest ids below one, greatest first. */
  List<String> below(String kind, String id, int limit) throws SQLException {
    return select(
        "SELECT * FROM records WHERE kind = ? AND id < ? ORDER BY id DESC LIMIT ?",
        kind,
        id,
        limit);
  }

  List<String> ids(String kind) throws SQLException {
    return texts("SELECT id FROM records WHERE kind = ?", kind);
  }

  String leastId(String kind) throws SQLException {
    return texts("SELECT min(id) FROM records WHERE kind = ?", kind).get(0);
  }

  /** Returns the ids of a kind, newest first, that are older than one which exists. */
  List<String> newestIds(String kind, Optional<String> before, int limit) throws SQLException {
    long row =
        before.isEmpty()
            ? Long.MAX_VALUE
            : number("SELECT rowid FROM records WHERE kind = ? AND id = ?", kind, before.get());
    // The plus keeps SQLite off the index, which would make it sort every row of the kind.
    return texts(
        "SELECT id FROM records WHERE +kind = ? AND rowid < ? ORDER BY rowid DESC LIMIT ?",
        kind,
        row,
        limit);
  }

  private List<String> texts(String sql, Object... arguments) throws SQLException {
    List<String> texts = new ArrayList<>();
    try (PreparedStatement query = prepare(sql, arguments);
        ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        texts.add(rows.getString(1));
      }
    }
    return texts;
  }

  boolean has(String kind, String id) throws SQLException {
    return number("SELECT count(*) FROM records WHERE kind = ? AND id = ?", kind, id) > 0;
  }

  long count(String kind) throws SQLException {
    return number("SELECT count(*) FROM records WHERE kind = ?", kind);
  }

  void put(String kind, String id, String value) throws SQLException {
    remove(kind, id);
    long checksum = checksum(kind, id, value);
    update("INSERT INTO records VALUES (?, ?, ?, ?)", kind, id, value, checksum);
    toggle(checksum);
  }

  void remove(String kind, String id) throws SQLException {
    Optional<String> old = get(kind, id);
    if (old.isPresent()) {
      update("DELETE FROM records WHERE kind = ? AND id = ?", kind, id);
      toggle(checksum(kind, id, old.get()));
    }
  }

  /** Reads everything, and throws at any damage. */
  void verify() throws SQLException {
    require(
        number("SELECT count(*) FROM pragma_integrity_check WHERE integrity_check <> 'ok'") == 0);
    long seal = 0;
    // A long history is hundreds of megabytes, so it is hashed as stored and never decoded.
    MessageDigest sha256 = Sha256.start();
    try (PreparedStatement query =
            prepare("SELECT kind || char(10) || id || char(10), value, checksum FROM records");
        ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        sha256.update(bytes(rows, 1));
        long checksum = ByteBuffer.wrap(sha256.digest(bytes(rows, 2))).getLong();
        require(checksum == rows.getLong(3));
        seal ^= checksum;
      }
    }
    require(seal == number("SELECT checksum FROM seal"));
  }

  long number(String sql, Object... arguments) throws SQLException {
    try (PreparedStatement query = prepare(sql, arguments);
        ResultSet rows = query.executeQuery()) {
      require(rows.next());
      return rows.getLong(1);
    }
  }

  void update(String sql, Object... arguments) throws SQLException {
    try (PreparedStatement statement = prepare(sql, arguments)) {
      statement.execute();
    }
  }

  private void toggle(long checksum) throws SQLException {
    update("UPDATE seal SET checksum = ?", number("SELECT checksum FROM seal") ^ checksum);
  }

  private List<String> select(String sql, Object... arguments) throws SQLException {
    List<String> values = new ArrayList<>();
    try (PreparedStatement query = prepare(sql, arguments);
        ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        values.add(checked(rows));
      }
    }
    return values;
  }

  private PreparedStatement prepare(String sql, Object... arguments) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  private static byte[] bytes(ResultSet row, int column) throws SQLException {
    return Objects.requireNonNullElse(row.getBytes(column), new byte[0]);
  }

  private static String checked(ResultSet row) throws SQLException {
    String value = row.getString("value");
    require(row.getLong("checksum") == checksum(row.getString("kind"), row.getString("id"), value));
    return value;
  }

  private static void require(boolean sound) throws SQLException {
    if (!sound) {
      throw new SQLiteException("a check failed", SQLiteErrorCode.SQLITE_CORRUPT);
    }
  }

  private static long checksum(String kind, String id, String value) {
    return ByteBuffer.wrap(Sha256.of(kind + '\n' + id + '\n' + value)).getLong();
  }
}
