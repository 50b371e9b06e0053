package dev.antiphon.node.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.common.internal.Sha256;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
  private static final int KIND = 1;
  private static final int ID = 2;
  private static final int VALUE = 3;
  private static final int CHECKSUM = 4;

  private interface Reader<T> {
    T from(ResultSet row) throws SQLException;
  }

  private final Connection connection;
  private final MessageDigest sha256 = Sha256.start();

  /** A round runs the same few statements a hundred times, so each is parsed once. */
  private final Map<String, PreparedStatement> prepared = new HashMap<>();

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
    return rows(row -> row.getString(1), sql, arguments);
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
    // A long history is hundreds of megabytes, so it is hashed as stored and never decoded.
    List<Long> checksums =
        rows(row -> soundChecksum(row, bytes(row, VALUE)), "SELECT * FROM records");
    require(checksums.stream().reduce(0L, (a, b) -> a ^ b) == number("SELECT checksum FROM seal"));
  }

  long number(String sql, Object... arguments) throws SQLException {
    List<Long> numbers = rows(row -> row.getLong(1), sql, arguments);
    require(!numbers.isEmpty());
    return numbers.get(0);
  }

  void update(String sql, Object... arguments) throws SQLException {
    rows(row -> true, sql, arguments);
  }

  private void toggle(long checksum) throws SQLException {
    update("UPDATE seal SET checksum = (checksum | ?1) & ~(checksum & ?1)", checksum);
  }

  private List<String> select(String sql, Object... arguments) throws SQLException {
    return rows(
        row -> {
          byte[] value = bytes(row, VALUE);
          soundChecksum(row, value);
          return new String(value, UTF_8);
        },
        sql,
        arguments);
  }

  /** Runs a statement, and reads whatever rows it has. */
  private <T> List<T> rows(Reader<T> reader, String sql, Object... arguments) throws SQLException {
    // The driver ends a statement that fails, so only one that succeeds is put back.
    PreparedStatement known = prepared.remove(sql);
    PreparedStatement statement = known == null ? connection.prepareStatement(sql) : known;
    List<T> values = new ArrayList<>();
    try {
      for (int i = 0; i < arguments.length; i++) {
        statement.setObject(i + 1, arguments[i]);
      }
      if (statement.execute()) {
        try (ResultSet rows = statement.getResultSet()) {
          while (rows.next()) {
            values.add(reader.from(rows));
          }
        }
      }
      statement.clearParameters();
      prepared.put(sql, statement);
      return values;
    } finally {
      if (!prepared.containsKey(sql)) {
        statement.close();
      }
    }
  }

  private static byte[] bytes(ResultSet row, int column) throws SQLException {
    return Objects.requireNonNullElse(row.getBytes(column), new byte[0]);
  }

  private long soundChecksum(ResultSet row, byte[] value) throws SQLException {
    long checksum = checksum(bytes(row, KIND), bytes(row, ID), value);
    require(checksum == row.getLong(CHECKSUM));
    return checksum;
  }

  private static void require(boolean sound) throws SQLException {
    if (!sound) {
      throw new SQLiteException("a check failed", SQLiteErrorCode.SQLITE_CORRUPT);
    }
  }

  private long checksum(String kind, String id, String value) {
    return checksum(kind.getBytes(UTF_8), id.getBytes(UTF_8), value.getBytes(UTF_8));
  }

  private long checksum(byte[] kind, byte[] id, byte[] value) {
    sha256.update(kind);
    sha256.update((byte) '\n');
    sha256.update(id);
    sha256.update((byte) '\n');
    return ByteBuffer.wrap(sha256.digest(value)).getLong();
  }
}
