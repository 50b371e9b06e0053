package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.assertRefused;
import static dev.antiphon.node.input.Samples.cells;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.node.config.internal.NodeSettings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqliteSourceTest {
  @TempDir Path folder;
  private String url;

  @BeforeEach
  void fill() throws SQLException {
    url = "jdbc:sqlite:" + folder.resolve("h.db");
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      statement.executeUpdate(
          "CREATE TABLE t (city, v); INSERT INTO t VALUES (1, 1), ('Bern', 2.5), (NULL, NULL), ('007', '4')");
    }
  }

  private DataFile rows(String query) {
    return DataFile.of(JdbcSource.of(url, query), FileSettings.defaults());
  }

  @Test
  void eachValueIsReadByItsOwnType() {
    assertThat(rows("SELECT * FROM t").header()).containsExactly("city", "v");
    assertThat(cells(rows("SELECT * FROM t"), V_WITH_GAPS)).containsExactly("1", "2.5", "gap", "4");
    assertThat(cells(rows("SELECT * FROM t"), CITY)).containsExactly("1", "Bern", "gap", "007");
    assertRefused(rows("SELECT city AS v FROM t"), V, "line 2", "'Bern' is not a number");
    assertRefused(rows("SELECT v, v FROM t"), V, "twice");
    assertRefused(rows("SELECT v FROM t WHERE 0"), V, "no rows");
  }

  @Test
  void nothingIsEverWritten() {
    assertRefused(rows("DELETE FROM t RETURNING v"), V, "readonly");
    assertThat(cells(rows("SELECT v FROM t"), V_WITH_GAPS)).hasSize(4);
    url += "x";
    assertRefused(rows("SELECT 1"), V, "cannot connect");
    assertThat(folder.resolve("h.dbx")).doesNotExist();
  }

  @Test
  void aNodeFindsItsDatabaseBesideItsConfiguration() throws IOException {
    String policy = "\npolicy { budget = 1, columns = [{ name = v, type = number, gaps = true }] }";
    NodeSettings node =
        Samples.node(
            folder, "data = \"jdbc:sqlite:h.db\"\ndatabase.query = \"SELECT v FROM t\"" + policy);
    assertThat(Table.load(node.data(), node.columns()).rows()).isEqualTo(4);
    assertRefused(
        Samples.node(
                folder,
                "data = \"jdbc:sqlite:h.db\"\ndatabase.query = \"SELECT v FROM u\"" + policy)
            .data(),
        V,
        "no such table: u");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Samples.node(folder, "data = \"jdbc:sqlite:h.db\"" + policy))
        .withMessageContaining("database.query is missing");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:postgresql://127.0.0.1/d?user=a&password=hunter2",
        "jdbc:mysql://a:hunter2@127.0.0.1/d",
        "jdbc:sqlserver://127.0.0.1;PWD=hunter2",
        "jdbc:oracle:thin:a/hunter2@127.0.0.1"
      })
  void aPasswordInTheUrlIsRefusedUnshown(String withPassword) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> JdbcSource.of(withPassword, "SELECT 1"))
        .withMessageContaining("password-file")
        .withMessageNotContaining("hunter2");
  }

  @Test
  void anotherDriverIsLoadedFromAFolder() throws IOException {
    Path source =
        Files.writeString(
            folder.resolve("Other.java"),
            """
            public class Other extends org.sqlite.JDBC {
              public boolean acceptsURL(String url) { return url.startsWith("jdbc:other:"); }
              public java.sql.Connection connect(String url, java.util.Properties settings) throws java.sql.SQLException {
                settings.setProperty("open_mode", "1");
                return super.connect(url.replace("jdbc:other:", "jdbc:sqlite:"), settings);
              }
            }
            """);
    assertThat(
            javax.tools.ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", source.toString()))
        .isZero();
    try (ZipOutputStream jar =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("other.jar")))) {
      jar.putNextEntry(new ZipEntry("Other.class"));
      Files.copy(folder.resolve("Other.class"), jar);
      jar.putNextEntry(new ZipEntry("META-INF/services/java.sql.Driver"));
      jar.write("Other".getBytes(UTF_8));
    }
    url = url.replace("jdbc:sqlite:", "jdbc:other:");
    assertRefused(rows("SELECT v FROM t"), V, "no driver", "--drivers DIR");
    assertThat(
            cells(
                DataFile.of(
                    JdbcSource.of(url, "SELECT v FROM t").withDrivers(folder),
                    FileSettings.defaults()),
                V_WITH_GAPS))
        .hasSize(4);
  }

  @Test
  void aMalformedUrlIsNeitherLoggedNorShown() {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    StreamHandler handler = new StreamHandler(log, new SimpleFormatter());
    Logger.getLogger("").addHandler(handler);
    try {
      for (String url :
          List.of("jdbc:postgresql://127.0.0.1/a/hidden", "jdbc:postgresql://127.0.0.1:hidden/a")) {
        DataFile file = DataFile.of(JdbcSource.of(url, "SELECT 1"), FileSettings.defaults());
        assertThat(Samples.assertRefused(file, Samples.V, "malformed")).doesNotContain("hidden");
      }
    } finally {
      Logger.getLogger("").removeHandler(handler);
    }
    handler.flush();
    assertThat(log.toString(StandardCharsets.UTF_8)).doesNotContain("hidden");
  }

  @Test
  void noCellGivesItsColumnAType() {
    DataFile file =
        DataFile.of(
            JdbcSource.of("jdbc:sqlite::memory:", "SELECT 1 AS v UNION ALL SELECT 'a'"),
            FileSettings.defaults());
    assertThat(file.types()).isEmpty();
  }
}
