package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Seeded random queries and tables: what the totals say before noise is what PostgreSQL says to the
 * same text. It needs {@code .ci/with-postgres}, and is skipped without it unless it is required.
 */
class PostgresAgreementTest {
  private static final String URL = System.getenv("ANTIPHON_POSTGRES_URL");
  private static final int QUERIES = Integer.getInteger("queries", 200);
  private static final List<String> NAMES = List.of("id", "x", "n", "t", "d", "s", "b");

  /** A total is rounded to 2^-24 of its bounds, and a product of two is as much as 3,600. */
  private static final double TOLERANCE = 2e-3;

  @Test
  void theTotalsBeforeNoiseGivePostgresAnswer() throws SQLException {
    Set<Operator> seen = EnumSet.range(Operator.COLUMN, Operator.AGGREGATE);
    try (Connection database = connect()) {
      for (int seed = 0; seed < QUERIES; seed++) {
        PostgresSql sql = new PostgresSql(seed);
        assertThat(differences(database, sql, row -> row))
            .as("seed %d: %s", seed, sql.text)
            .isEmpty();
        Select select = PostgresSql.compile(sql.text);
        Stream.concat(
                Stream.of(select.where()), select.outputs().stream().map(Select.Output::value))
            .forEach(e -> note(e, seen));
      }
    }
    assertThat(seen).containsExactlyInAnyOrder(Operator.values());
  }

  @Test
  void aPlantedLossOfTheTimeOfDayIsCaught() throws SQLException {
    UnaryOperator<NamedRow> planted =
        row ->
            row.byName().containsKey("s")
                ? row.with("s", row.byName().get("s").substring(0, 10))
                : row;
    try (Connection database = connect()) {
      int seed = 0;
      while (seed < QUERIES && differences(database, new PostgresSql(seed), planted).isEmpty()) {
        seed++;
      }
      assertThat(seed).isLessThan(QUERIES);
    }
  }

  /** The owners approve the text that a query is written back as. It needs no database. */
  @Test
  void aQueryComesBackFromItsJsonAndFromItsOwnText() {
    for (int seed = 0; seed < QUERIES / 10; seed++) {
      PostgresSql sql = new PostgresSql(seed);
      Select select = PostgresSql.compile(sql.text);
      Query query = Query.of(select).epsilon(Epsilon.of(1)).build();
      List<NamedRow> rows = sql.table();

      assertThat(Query.fromJson(query.toJson())).isEqualTo(query);
      assertThat(NamedRow.totals(PostgresSql.compile(select.toString()), rows))
          .as("%s", select)
          .isEqualTo(NamedRow.totals(select, rows));
    }
  }

  private static Connection connect() throws SQLException {
    assumeTrue(
        URL != null || Boolean.getBoolean("antiphon.requirePostgres"), "there is no PostgreSQL");
    Connection database =
        DriverManager.getConnection(URL, "antiphon", System.getenv("ANTIPHON_POSTGRES_PASSWORD"));
    try (Statement statement = database.createStatement()) {
      statement.execute(
          "SET TIME ZONE 'UTC'; CREATE TEMPORARY TABLE data (" + PostgresSql.COLUMNS + ")");
    }
    return database;
  }

  private static List<String> differences(
      Connection database, PostgresSql sql, UnaryOperator<NamedRow> fault) throws SQLException {
    List<NamedRow> rows = sql.table();
    Map<List<String>, List<Double>> expected = answer(database, sql, rows);
    List<String> differences = new ArrayList<>();
    for (List<ResultTable.Cell> line :
        ExactAnswer.of(PostgresSql.compile(sql.text), rows.stream().map(fault).toList()).table()) {
      List<String> key = line.stream().limit(sql.keys).map(cell -> key(cell.value())).toList();
      List<Double> theirs = expected.remove(key);
      for (int i = 0; theirs != null && i < theirs.size(); i++) {
        double ours = line.get(sql.keys + i).number();
        // The root of a variance near zero shows its rounding much larger.
        if (theirs.get(i) != null
            && !(Math.abs(ours - theirs.get(i)) <= TOLERANCE
                || Math.abs(ours * Math.abs(ours) - theirs.get(i) * Math.abs(theirs.get(i)))
                        <= TOLERANCE
                    && theirs.get(i) == 0)) {
          differences.add(
              key + " column " + (sql.keys + i + 1) + ": " + ours + " against " + theirs.get(i));
        }
      }
      if (theirs == null && line.get(line.size() - 1).number() > 0) {
        differences.add("rows in " + key);
      }
    }
    expected.keySet().forEach(key -> differences.add("no group " + key));
    return differences;
  }

  private static Map<List<String>, List<Double>> answer(
      Connection database, PostgresSql sql, List<NamedRow> rows) throws SQLException {
    String values =
        rows.stream()
            .map(
                row ->
                    NAMES.stream()
                        .map(row.byName()::get)
                        .map(cell -> cell == null ? "NULL" : "'" + cell + "'")
                        .collect(Collectors.joining(", ", "(", ")")))
            .collect(Collectors.joining(", "));
    Map<List<String>, List<Double>> groups = new HashMap<>();
    try (Statement statement = database.createStatement()) {
      statement.execute("DELETE FROM data; INSERT INTO data VALUES " + values);
      try (ResultSet result = statement.executeQuery(sql.text)) {
        while (result.next()) {
          List<String> key = new ArrayList<>();
          List<Double> numbers = new ArrayList<>();
          for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
            Object value = result.getObject(i);
            if (i <= sql.keys) {
              key.add(
                  value instanceof java.sql.Timestamp
                      ? result.getString(i).substring(0, 10)
                      : key(value));
            } else {
              numbers.add(value == null ? null : ((Number) value).doubleValue());
            }
          }
          groups.put(key, numbers);
        }
      }
    }
    return groups;
  }

  private static String key(Object value) {
    return value instanceof Number number ? "" + number.longValue() : String.valueOf(value);
  }

  private static void note(Expression e, Set<Operator> seen) {
    seen.add(e.operator());
    e.operands().forEach(operand -> note(operand, seen));
  }
}
