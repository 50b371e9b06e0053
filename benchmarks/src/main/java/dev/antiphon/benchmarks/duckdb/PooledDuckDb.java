package dev.antiphon.benchmarks.duckdb;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** All the users' rows in DuckDB, in this process's memory and on every core. */
final class PooledDuckDb implements AutoCloseable {
  static final int TIMED = 15;

  private static final int WARM_UP = 5;

  /** How the table is stored. Beside those of DuckDB, there is the type "wards", an ENUM. */
  record Storage(String cost, String ward, boolean compressed) {}

  /** The median seconds of warm runs, and the aggregates of each ward. */
  record Answer(double seconds, Map<String, double[]> wards) {}

  private final Connection connection;

  PooledDuckDb() throws SQLException {
    connection = DriverManager.getConnection("jdbc:duckdb:");
  }

  void load(List<Path> files) throws SQLException {
    String names =
        files.stream()
            .map(file -> "'" + file.toString().replace("'", "''") + "'")
            .collect(joining(", "));
    execute("SET autoinstall_known_extensions = false");
    execute("SET threads = " + Runtime.getRuntime().availableProcessors());
    execute(
        "CREATE TABLE pooled AS FROM read_csv(["
            + names
            + "], header = true,"
            + " columns = {age: 'INTEGER', cost: 'DECIMAL(9, 2)', ward: 'VARCHAR'})");
    execute("CREATE TYPE wards AS ENUM (SELECT DISTINCT ward FROM pooled)");
  }

  /** Copies the rows to a table {@code data}, and times a prepared query until its last row. */
  Answer time(String sql, Storage storage) throws SQLException {
    execute("ATTACH ':memory:' AS timed (COMPRESS " + storage.compressed() + ")");
    execute(
        "CREATE TABLE timed.data AS SELECT age, cost::%s AS cost, ward::%s AS ward FROM pooled"
            .formatted(storage.cost(), storage.ward()));
    // Only a checkpoint compresses.
    execute("CHECKPOINT timed");
    execute("USE timed");
    double[] seconds = new double[WARM_UP + TIMED];
    Map<String, double[]> wards = Map.of();
    try (PreparedStatement query = connection.prepareStatement(sql)) {
      for (int run = 0; run < seconds.length; run++) {
        long began = System.nanoTime();
        wards = read(query);
        seconds[run] = (double) (System.nanoTime() - began) / 1e9;
      }
    }
    execute("USE memory");
    execute("DETACH timed");
    return new Answer(Arrays.stream(seconds).skip(WARM_UP).sorted().toArray()[TIMED / 2], wards);
  }

  private static Map<String, double[]> read(PreparedStatement query) throws SQLException {
    Map<String, double[]> wards = new HashMap<>();
    try (ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        wards.put(
            rows.getString(1),
            new double[] {rows.getDouble(2), rows.getDouble(3), rows.getDouble(4)});
      }
    }
    return wards;
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
