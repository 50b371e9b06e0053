package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Intervals over 640 seeded rounds. One that covers exactly 95% holds in fewer than 92% of them
 * about once in 2,000 seeds.
 */
class SqlCoverageTest {
  private static final int BATCHES = 10;
  private static final double LEAST = 0.92;
  private static final int USERS = 3;
  private static final int[] GROUP_SIZES = {3000, 60, 2, 0};
  private static final double LOW = -20;
  private static final double HIGH = 100;
  private static final Map<String, Function<double[], Double>> EXACT =
      Map.ofEntries(
          Map.entry("COUNT(*)", x -> (double) x.length),
          Map.entry("COUNT(x)", x -> (double) x.length),
          Map.entry("COUNT(DISTINCT id)", x -> (double) x.length),
          Map.entry("SUM(x)", x -> Arrays.stream(x).sum()),
          Map.entry("AVG(x)", SqlCoverageTest::mean),
          Map.entry("VAR_POP(x)", SqlCoverageTest::variance),
          Map.entry("STDDEV_POP(x)", x -> Math.sqrt(variance(x))),
          Map.entry("MEDIAN(x)", x -> quantile(x, 0.5)),
          Map.entry("PERCENTILE_CONT(0.9) WITHIN GROUP (ORDER BY x)", x -> quantile(x, 0.9)),
          Map.entry("100 * SUM(x) / COUNT(*)", x -> 100 * mean(x)),
          Map.entry("ABS(AVG(x) - MEDIAN(x)) + 1", x -> Math.abs(mean(x) - quantile(x, 0.5)) + 1));

  /** A sum and a count are asked with a mean and without, since the mean changes their noise. */
  private static final List<List<String>> QUERIES =
      List.of(
          List.of("COUNT(*)", "SUM(x)", "100 * SUM(x) / COUNT(*)", "COUNT(DISTINCT id)"),
          List.of("COUNT(x)", "SUM(x)", "AVG(x)", "VAR_POP(x)", "STDDEV_POP(x)"),
          List.of(
              "MEDIAN(x)",
              "PERCENTILE_CONT(0.9) WITHIN GROUP (ORDER BY x)",
              "ABS(AVG(x) - MEDIAN(x)) + 1"));

  @ParameterizedTest
  @CsvSource({
    "0.2, false, true",
    "2, true, true",
    "30, false, true",
    "1, false, false",
    "10, true, false"
  })
  void everyIntervalCoversInLargeSmallAndEmptyGroups(
      String epsilon, boolean people, boolean grouped) {
    for (List<String> outputs : QUERIES) {
      List<String> asked =
          outputs.stream().filter(output -> people || !output.contains("DISTINCT")).toList();
      assertThat(coverage(asked, epsilon, people, grouped, 1, BATCHES))
          .hasSameSizeAs(asked)
          .allSatisfy(
              (output, share) -> assertThat(share).as(output).isGreaterThanOrEqualTo(LEAST));
    }
  }

  @Test
  void plantedNoiseOfTenTimesTheScaleIsCaughtInEveryColumn() {
    for (List<String> outputs : QUERIES) {
      assertThat(coverage(outputs, "2", true, true, 10, 2))
          .hasSameSizeAs(outputs)
          .allSatisfy((output, share) -> assertThat(share).as(output).isLessThan(LEAST));
    }
  }

  /** Returns, for each output, its least coverage over the groups in which it has a value. */
  private static Map<String, Double> coverage(
      List<String> outputs,
      String epsilon,
      boolean people,
      boolean grouped,
      int scale,
      int batches) {
    SqlQuery sql =
        SqlQuery.of(
                "SELECT "
                    + String.join(", ", outputs)
                    + " FROM data"
                    + (grouped ? " GROUP BY g" : ""),
                Epsilon.of(epsilon))
            .withKeys("g", List.of("0", "1", "2", "3"))
            .withSchema(
                Schema.of(
                    List.of(
                        new ColumnSchema(
                            "x", Column.Type.NUMBER, grouped, Bounds.of(LOW, HIGH), List.of()))));
    Query query = (people ? sql.withPerson("id", 2) : sql).compile();
    Random random = new Random(2);
    List<NamedRow> rows = new ArrayList<>();
    double[][] exact = new double[grouped ? GROUP_SIZES.length : 1][];
    for (int group = 0; group < exact.length; group++) {
      double[] values = random.doubles(GROUP_SIZES[group]).map(u -> LOW + 130 * u * u).toArray();
      for (double value : values) {
        rows.add(NamedRow.of("id", rows.size(), "g", group, "x", value));
      }
      double[] clamped = Arrays.stream(values).map(x -> Math.min(x, HIGH)).sorted().toArray();
      exact[group] =
          outputs.stream().mapToDouble(output -> EXACT.get(output).apply(clamped)).toArray();
    }
    long[] totals = NamedRow.totals(query.statistic(), rows);
    PlannedQuery planned = PlannedQuery.of(query, USERS, USERS - 1);
    Accuracy accuracy = planned.errors().accuracy(query.loss(), rows.size());
    ClearNoise noise = new ClearNoise(planned.plan());
    int[][] misses = new int[outputs.size()][exact.length];
    for (int batch = 0; batch < batches; batch++) {
      for (long[] round : noise.next()) {
        Arrays.setAll(round, i -> totals[i] + scale * round[i]);
        List<List<ResultTable.Cell>> table =
            planned.result(round, rows.size(), accuracy, Security.PASSIVE).table().rows();
        for (int group = 0; group < exact.length; group++) {
          for (int i = 0; i < outputs.size(); i++) {
            misses[i][group] += misses(table.get(group).get(i).interval(), exact[group][i]) ? 1 : 0;
          }
        }
      }
    }
    return IntStream.range(0, outputs.size())
        .boxed()
        .collect(
            Collectors.toMap(
                outputs::get,
                i -> 1 - IntStream.of(misses[i]).max().orElseThrow() / (64.0 * batches)));
  }

  /** The mean of no rows is NaN, which nothing misses. */
  private static boolean misses(ResultTable.Ends ends, double exact) {
    return (ends.low() != null && exact < ends.low().doubleValue())
        || (ends.high() != null && exact > ends.high().doubleValue());
  }

  private static double mean(double[] x) {
    return Arrays.stream(x).sum() / x.length;
  }

  private static double variance(double[] x) {
    double mean = mean(x);
    return mean(Arrays.stream(x).map(one -> (one - mean) * (one - mean)).toArray());
  }

  private static double quantile(double[] sorted, double fraction) {
    double rank = fraction * (sorted.length - 1);
    return sorted.length == 0
        ? Double.NaN
        : sorted[(int) rank] + rank % 1 * (sorted[(int) Math.ceil(rank)] - sorted[(int) rank]);
  }
}
