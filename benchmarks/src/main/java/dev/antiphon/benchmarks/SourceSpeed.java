package dev.antiphon.benchmarks;

import blue.strategic.parquet.ParquetWriter;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.input.JdbcSource;
import dev.antiphon.node.input.Table;
import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.parquet.schema.MessageTypeParser;

/** Makes a table of three columns, and prints how long a node takes to load and check it. */
public final class SourceSpeed {
  static final String POSTGRES_URL = "ANTIPHON_POSTGRES_URL";

  private static final String PASSWORD = "ANTIPHON_POSTGRES_PASSWORD";
  private static final FileSettings POLICY = FileSettings.ofPolicy(Map.of());

  private SourceSpeed() {}

  private static void load(DataFile rows) {
    long start = System.nanoTime();
    Table table =
        Table.load(
            rows,
            List.of(
                new Column("age", Column.Type.NUMBER, false),
                new Column("cost", Column.Type.NUMBER, false),
                new Column("ward", Column.Type.TEXT, false)));
    System.out.printf(
        Locale.ROOT, "%,d rows in %.1f s", table.rows(), (System.nanoTime() - start) / 1e9);
  }

  /** Ten million rows, packed with snappy. */
  public static final class FromParquet {
    private FromParquet() {}

    public static void main(String[] args) throws IOException {
      Path file = Files.createTempFile("antiphon", ".parquet");
      try {
        try (ParquetWriter<Long> writer =
            ParquetWriter.writeFile(
                MessageTypeParser.parseMessageType(
                    "message m { required int32 age; required double cost; required binary ward (STRING); }"),
                file.toFile(),
                (i, row) -> {
                  row.write("age", (int) (i % 90));
                  row.write("cost", (double) (i * 7919 % 1_000_003) / 100);
                  row.write("ward", "Ward " + i % 20);
                })) {
          for (long i = 0; i < 10_000_000; i++) {
            writer.write(i);
          }
        }
        load(DataFile.of(file, POLICY));
      } finally {
        Files.delete(file);
      }
    }
  }

  /** Five million rows, from the database of {@code .ci/with-postgres}. */
  public static final class FromPostgres {
    private FromPostgres() {}

    public static void main(String[] args) throws SQLException {
      String url = System.getenv(POSTGRES_URL);
      try (Connection connection =
              DriverManager.getConnection(url, "antiphon", System.getenv(PASSWORD));
          Statement statement = connection.createStatement()) {
        statement.execute(
            "CREATE UNLOGGED TABLE speed AS SELECT (i % 90)::int AS age, (i * 7919 % 1000003) * 0.01 AS cost, 'Ward ' || i % 20 AS ward FROM generate_series(1::bigint, 5000000) i");
        load(
            DataFile.of(
                JdbcSource.of(url, "SELECT * FROM speed")
                    .withUser("antiphon")
                    .withPasswordVariable(PASSWORD),
                POLICY));
        statement.execute("DROP TABLE speed");
      }
    }
  }
}
