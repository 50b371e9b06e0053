package dev.antiphon.benchmarks.stopwatch;

import static java.util.stream.Collectors.joining;

import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A query, and two tables that look alike in public, on which a plain evaluator does very different
 * amounts of work. Each table has the columns {@code id} and {@code x}.
 *
 * @param type the type of {@code x} in the policy
 * @param person whether {@code id} is a person, so that only a cap on the rows is public
 */
record UnevenCase(String name, SqlQuery query, String type, boolean person, Cells a, Cells b) {
  static final String HEADER = "id,x";

  private static final int GROUPS = 500;

  /** The least epsilon of one step. */
  private static final BigDecimal STEP = new BigDecimal("0.0001");

  /** A table, by the {@code x} of each row. */
  record Cells(int rows, IntFunction<String> x) {
    String line(int row) {
      return (row + 1) + "," + x.apply(row);
    }
  }

  /** The control is first, so that it takes the parties' warm-up, which would blur a real case. */
  static List<UnevenCase> all() {
    return List.of(
        control(), least(), overflow(), filter(), groups(), text(), decimals(), people());
  }

  /** Returns the policy of a user whose public size is this many rows. */
  String policy(int rows) {
    return "columns = [{ name = id, type = %s }, { name = x, type = %s }]\n%s"
        .formatted(
            person ? "text" : "number", type, person ? "person = id\nrow-cap = " + rows : "");
  }

  /** A row that matches adds numbers that are 148 digits apart. */
  private static UnevenCase least() {
    String term = "(CASE WHEN x = 1 THEN 1e49*1e49 ELSE 0 END)" + " + 1e-50".repeat(25);
    String sql = "SELECT COUNT(*) FROM data WHERE LEAST(" + list(15, i -> term) + ") >= 0";
    return numbers("least", query(sql, 1), 1500, row -> "1", row -> "0");
  }

  /** The tables are neighbours: their first row alone takes the totals beyond a long. */
  private static UnevenCase overflow() {
    String sums = list(16, i -> "SUM(CASE WHEN x = 1 THEN 1e49 ELSE " + i + " END)");
    SqlQuery query = query("SELECT " + sums + " FROM data", 16);
    return numbers("overflow", query, 60_000, row -> row == 0 ? "1" : "0", row -> "0");
  }

  /** Every row adds the squares of long decimals to the totals, or none does. */
  private static UnevenCase filter() {
    String sql =
        "SELECT " + list(4, i -> "VAR_POP(id + 0.1234567890" + i + ")") + " FROM data WHERE x = 1";
    SqlQuery query = query(sql, 16).withBounds("id", "0", "40000");
    return numbers("filter", query, 40_000, row -> "1", row -> "0");
  }

  /** Each row lands far from the last one's group, or all land in the first. */
  private static UnevenCase groups() {
    SqlQuery query =
        query("SELECT x, COUNT(*) FROM data GROUP BY x", 2)
            .withKeys("x", IntStream.range(0, GROUPS).mapToObj(Integer::toString).toList());
    return numbers("groups", query, 100_000, row -> "" + row * 7919L % GROUPS, row -> "0");
  }

  /** The long cells differ from each other, and from the query's text, only at their ends. */
  private static UnevenCase text() {
    String start = "a".repeat(200);
    String edges = list(80, i -> "'" + start + (10_000 + i) + "'");
    SqlQuery query = query("SELECT COUNT(*) FROM data WHERE x IN (" + edges + ")", 1);
    Cells distinct = new Cells(10_000, row -> start + (20_000 + row));
    return new UnevenCase("text", query, "text", false, distinct, new Cells(10_000, row -> "b"));
  }

  /** Products of 16 digits must be rounded, and those of one digit fit a word. */
  private static UnevenCase decimals() {
    String sql =
        "SELECT COUNT(*) FROM data WHERE LEAST("
            + list(15, i -> "(x + " + i + ") * x * x * x")
            + ") >= 0";
    return numbers(
        "decimals",
        query(sql, 1),
        10_000,
        row -> "1234." + (100_000_000_001L + row * 7_919_000L),
        row -> "" + (1 + row % 9));
  }

  /** The tables are equal, so only chance or a fault of the benchmark can tell them apart. */
  private static UnevenCase control() {
    SqlQuery query = query("SELECT COUNT(*) FROM data WHERE x = 1", 1);
    return numbers("control", query, 1500, row -> "1", row -> "1");
  }

  /** The first table fills the cap, with a person to a row. */
  private static UnevenCase people() {
    String sql = "SELECT SUM(LEAST(" + list(30, i -> "x / " + (10 * i + 3)) + ")) FROM data";
    SqlQuery query = query(sql, 1).withBounds("x", "0", "1").withPerson("id", 1);
    return new UnevenCase(
        "person", query, "number", true, new Cells(50_000, row -> "1"), new Cells(2, row -> "1"));
  }

  private static UnevenCase numbers(
      String name, SqlQuery query, int rows, IntFunction<String> a, IntFunction<String> b) {
    return new UnevenCase(name, query, "number", false, new Cells(rows, a), new Cells(rows, b));
  }

  private static SqlQuery query(String sql, int steps) {
    return SqlQuery.of(sql, Epsilon.of(STEP.multiply(BigDecimal.valueOf(steps)).toPlainString()));
  }

  private static String list(int count, IntFunction<String> item) {
    return IntStream.rangeClosed(1, count).mapToObj(item).collect(joining(", "));
  }
}
