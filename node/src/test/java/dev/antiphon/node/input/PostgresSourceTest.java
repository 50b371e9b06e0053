package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.assertRefused;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.antiphon.protocol.query.Column;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Needs the PostgreSQL of {@code .ci/with-postgres}, and is skipped without it unless it is
 * required.
 */
class PostgresSourceTest {
  private static final String URL = System.getenv("ANTIPHON_POSTGRES_URL");
  private static final String PASSWORD = "ANTIPHON_POSTGRES_PASSWORD";
  private static final FileSettings POLICY = FileSettings.ofPolicy(Map.of());

  @BeforeEach
  void needsPostgres() {
    if (Boolean.getBoolean("antiphon.requirePostgres")) {
      assertThat(URL).as("ANTIPHON_POSTGRES_URL").isNotNull();
    }
    assumeTrue(URL != null, "there is no PostgreSQL");
  }

  private static JdbcSource source(String query) {
    return JdbcSource.of(URL, query).withUser("antiphon").withPasswordVariable(PASSWORD);
  }

  private static DataFile rows(String query) {
    return DataFile.of(source(query), POLICY);
  }

  @Test
  void nullsDecimalsAndDatesAreExact() {
    DataFile file =
        rows(
            """
            SELECT * FROM (VALUES
              (12345678901234567890.123456789, 1.234::real, DATE '1500-01-31', TIMESTAMP '2024-03-31 02:30', true, 'Łódź'),
              (NULL, NULL, NULL, NULL, NULL, NULL),
              ('NaN'::numeric, -1e-7, '2024-02-29', '2024-12-31 23:59', false, 'a  '::char(5))
            ) AS t (v, f, day, at, b, city)
            """);
    assertThat(cells(file, V_WITH_GAPS))
        .containsExactly("12345678901234567890.123456789", "gap", "gap");
    assertThat(cells(file, new Column("f", Column.Type.NUMBER, true)))
        .containsExactly("1.234", "gap", "-0.0000001");
    assertThat(cells(file, new Column("day", Column.Type.DATE, true)))
        .containsExactly("1500-01-31", "gap", "2024-02-29");
    assertThat(cells(file, new Column("at", Column.Type.DATE, true)))
        .containsExactly("2024-03-31 02:30:00", "gap", "2024-12-31 23:59:00");
    assertThat(cells(file, new Column("b", Column.Type.BOOLEAN, true)))
        .containsExactly("true", "gap", "false");
    assertThat(cells(file, CITY)).containsExactly("Łódź", "gap", "a");
    assertRefused(file, V, "line 2", "let the column have gaps");
  }

  @Test
  void aPasswordComesFromAFileAndAWrongOneIsNotShown(@TempDir Path folder) throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), System.getenv(PASSWORD) + "\r\n");
    DataFile file = DataFile.of(source("SELECT 1 AS v").withPasswordFile(secret), POLICY);
    assertThat(cells(file, V)).containsExactly("1");
    Files.writeString(secret, "hunter2");
    assertThat(assertRefused(file, V, "cannot connect", "password authentication failed"))
        .doesNotContain("hunter2");
  }

  @Test
  void aConnectionLostHalfwayGivesNoTable() {
    DataFile file =
        rows(
            "SELECT i AS v, i = 25000 AND pg_terminate_backend(pg_backend_pid()) AS cut FROM generate_series(1, 50000) i");
    AtomicInteger seen = new AtomicInteger();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> file.read(List.of(V), row -> seen.incrementAndGet()))
        .withMessageContaining("connection was lost");
    assertThat(seen.get()).as("rows streamed before the loss").isBetween(10_000, 25_000);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.load(file, List.of(V)))
        .withMessageContaining("none is used");
  }

  @Test
  void aFailureQuotesNoValueAndNothingIsWritten() {
    String cast = "SELECT name::int AS v FROM (SELECT 'Smi' || 'th' AS name) t";
    assertThat(assertRefused(rows(cast), V, "SQLSTATE 22P02")).doesNotContain("Smith");
    assertRefused(DataFile.of(source(cast), FileSettings.defaults()), V, "Smith");
    assertRefused(rows("SELECT v FROM nowhere"), V, "\"nowhere\" does not exist");
    assertRefused(rows("CREATE TABLE made AS SELECT 1 AS v"), V, "read-only");
  }

  @Test
  void anErrorOfSyntaxThatACellCausesIsWithheld() {
    for (String use : List.of("to_tsquery(s)", "replace(s, ' ', '')::regclass")) {
      String query =
          "SELECT " + use + " AS v FROM (SELECT 'smith ' || i AS s FROM generate_series(1, 2) i) t";
      assertThat(assertRefused(rows(query), V, "SQLSTATE 42")).doesNotContain("smith");
    }
  }

  @Test
  void moneyIsAdvisedACast() {
    assertRefused(rows("SELECT 1000::money AS v"), V, "type money", "CAST(v AS numeric)");
    assertThat(cells(rows("SELECT CAST(1000::money AS numeric) AS v"), V)).containsExactly("1000");
  }

  @Test
  void theResultGivesTypes() {
    DataFile file =
        rows("SELECT 1 AS n, '7' AS s, true AS b, current_date AS d, now() AS at, '{}'::json AS j");
    assertThat(file.types())
        .isEqualTo(
            Map.of(
                "n",
                Column.Type.NUMBER,
                "s",
                Column.Type.TEXT,
                "b",
                Column.Type.BOOLEAN,
                "d",
                Column.Type.DATE,
                "at",
                Column.Type.TIMESTAMP));
    assertThat(cells(file, new Column("at", Column.Type.TIMESTAMP, false))).hasSize(1);
  }

  @Test
  void wideRowsAreFetchedAFewAtATime() {
    assertThat(cells(wideRows(1_000_000), V)).hasSize(100);
    assertRefused(wideRows(1000), V, "too wide", "leave the long columns out");
  }

  private static DataFile wideRows(int buffer) {
    String query = "SELECT i AS v, repeat('x', 100000) AS wide FROM generate_series(1, 100) i";
    return DataFile.of(
        JdbcSource.of(URL + "?maxResultBuffer=" + buffer, query)
            .withUser("antiphon")
            .withPasswordVariable(PASSWORD),
        POLICY);
  }
}
