package dev.antiphon.benchmarks.duckdb;

import static java.util.Objects.requireNonNull;

import dev.antiphon.benchmarks.cluster.LoopbackFederation;
import dev.antiphon.benchmarks.cluster.LoopbackFederation.Timed;
import dev.antiphon.benchmarks.cluster.UserFolder;
import dev.antiphon.benchmarks.duckdb.PooledDuckDb.Answer;
import dev.antiphon.benchmarks.duckdb.PooledDuckDb.Storage;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.ResultTable;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times one query on two loaded nodes over HTTP, and then in DuckDB while the nodes are idle. */
public final class DuckDbComparison {
  private static final String SQL =
      "SELECT ward, COUNT(*), AVG(cost), SUM(cost * 1.2 + age) FROM data"
          + " WHERE age >= 30 AND cost < 20000 GROUP BY ward";
  private static final List<String> WARDS =
      IntStream.range(0, 20).mapToObj(ward -> "ward-" + ward).toList();
  private static final String POLICY =
      """
      columns = [
        { name = age, type = number, min = 0, max = 100 }
        { name = cost, type = number, min = 0, max = 25000 }
        { name = ward, type = text, keys = %s }
      ]
      """
          .formatted(WARDS);
  private static final int USERS = 2;
  private static final int WARM_UP = 4;
  private static final int TIMED = 11;

  /** The noise has exponential tails, and passes 5 widths of a 95% interval about once in 1e13. */
  private static final int WIDTHS = 5;

  private DuckDbComparison() {}

  /** Reports the times and their ratio, and fails if the answers disagree. */
  public static void run(BiConsumer<String, String> row) throws IOException, InterruptedException {
    int each = Integer.parseInt(System.getProperty("duckdb.rows", "10000000")) / USERS;
    List<Path> files = new ArrayList<>();
    try (LoopbackFederation federation =
            new LoopbackFederation(USERS, "1g", users -> files.addAll(furnish(users, each)));
        PooledDuckDb pooled = new PooledDuckDb()) {
      federation.awaitIdle();
      List<Timed> runs =
          Stream.generate(() -> federation.ask(Submission.ofSql(SqlQuery.of(SQL, Epsilon.of(1)))))
              .limit(WARM_UP + TIMED)
              .toList();
      double[] warm = runs.stream().skip(WARM_UP).mapToDouble(Timed::seconds).sorted().toArray();
      row.accept(
          String.format(
              Locale.ROOT, "%,d rows on 2 loaded nodes, 1g heaps: the first query", USERS * each),
          millis(runs.get(0).seconds()));
      row.accept(
          "A warm query, median of " + TIMED + " (least, most)",
          "%s (%s, %s)"
              .formatted(millis(warm[TIMED / 2]), millis(warm[0]), millis(warm[TIMED - 1])));
      for (UserFolder user : federation.folders()) {
        row.accept("Overruns of the clock of " + user.name(), user.overruns());
      }
      pooled.load(files);
      row.accept(
          "What the idle parties use, just before DuckDB is timed",
          String.format(Locale.ROOT, "%.2f cores", federation.awaitIdle()));
      for (boolean asEnum : new boolean[] {false, true}) {
        Answer best = fastest(pooled, asEnum, row);
        runs.forEach(
            run -> requireAgreement(requireNonNull(run.release().result().table()), best.wards()));
        row.accept(
            "The warm query over DuckDB's best with ward as " + (asEnum ? "ENUM" : "VARCHAR"),
            String.format(Locale.ROOT, "%.1f times", warm[TIMED / 2] / best.seconds()));
      }
      row.accept("Every release agrees with DuckDB", "within " + WIDTHS + " widths of an interval");
    } catch (SQLException e) {
      throw new IOException(e);
    }
  }

  /** The cells are independent, so that neither engine gains from an order or a period. */
  private static List<Path> furnish(List<UserFolder> users, int rows) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    List<Path> files = new ArrayList<>();
    for (UserFolder user : users) {
      Path file =
          user.write(
              "stays.csv",
              "age,cost,ward",
              rows,
              unused ->
                  random.nextInt(100)
                      + ","
                      + BigDecimal.valueOf(random.nextInt(2_500_000), 2)
                      + ","
                      + WARDS.get(random.nextInt(WARDS.size())));
      user.offer(file, POLICY);
      files.add(file);
    }
    return files;
  }

  private static Answer fastest(PooledDuckDb pooled, boolean asEnum, BiConsumer<String, String> row)
      throws SQLException {
    List<Answer> answers = new ArrayList<>();
    for (String cost : List.of("DOUBLE", "DECIMAL(9, 2)")) {
      Answer plain = pooled.time(SQL, new Storage(cost, asEnum ? "wards" : "VARCHAR", false));
      Answer packed = pooled.time(SQL, new Storage(cost, asEnum ? "wards" : "VARCHAR", true));
      row.accept(
          "DuckDB, cost as %s and ward as %s: plain, compressed; medians of %s"
              .formatted(cost, asEnum ? "ENUM" : "VARCHAR", PooledDuckDb.TIMED),
          millis(plain.seconds()) + ", " + millis(packed.seconds()));
      answers.addAll(List.of(plain, packed));
    }
    return answers.stream().min(Comparator.comparingDouble(Answer::seconds)).orElseThrow();
  }

  private static void requireAgreement(ResultTable released, Map<String, double[]> exact) {
    if (released.rows().size() != exact.size()) {
      throw new IllegalStateException("DuckDB has other groups: " + exact.keySet());
    }
    for (List<ResultTable.Cell> group : released.rows()) {
      double[] aggregates = requireNonNull(exact.get(String.valueOf(group.get(0).value())));
      for (int i = 0; i < aggregates.length; i++) {
        ResultTable.Cell cell = group.get(i + 1);
        ResultTable.Ends ends = requireNonNull(cell.interval());
        double width =
            requireNonNull(ends.high()).subtract(requireNonNull(ends.low())).doubleValue();
        boolean near = Math.abs(cell.number() - aggregates[i]) <= WIDTHS * width;
        if (!near) {
          throw new IllegalStateException("DuckDB has " + aggregates[i] + " for " + cell);
        }
      }
    }
  }

  private static String millis(double seconds) {
    return String.format(Locale.ROOT, "%,.0f ms", 1000 * seconds);
  }
}
