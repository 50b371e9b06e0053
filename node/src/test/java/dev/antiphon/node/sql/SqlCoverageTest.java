package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Intervals over 640 seeded rounds. One that covers exactly 95% holds in fewer than 92% of them
 * about once in 2,000 seeds. A mean, a spread or a quantile of no rows has no value to cover. There
 * the interval must be the whole range and the note must name the cell, just as often.
 */
class SqlCoverageTest {
  private static final int BATCHES = 10;
  private static final double LEAST = 0.92;
  private static final int USERS = 3;
  private static final int[] GROUP_SIZES = {3000, 60, 2, 0};
  private static final double LOW = -20;
  private static final double HIGH = 100;
  private static final double WIDTH = HIGH - LOW;
  private static final int EMPTY_GROUP = 3;
  private static final int FAULT_BATCHES = 2;

  /**
   * A column of the answer. Each fault is the least whole multiple of the noise that is caught.
   *
   * @param exact its value on sorted rows
   * @param fault makes its intervals miss that value
   * @param whole its whole range, or null for a count or a sum, which has a value even with no rows
   * @param emptyFault makes a group with no rows seem to have some
   */
  private record Output(
      String sql,
      ToDoubleFunction<double[]> exact,
      int fault,
      ResultTable.@Nullable Ends whole,
      int emptyFault) {
    static Output total(String sql, ToDoubleFunction<double[]> exact) {
      return new Output(sql, exact, 2, null, 0);
    }
  }

  /** The share of rounds that an output got right: where it has a value, and where it has none. */
  private record Shares(double covered, double saidEmpty) {}

  private static final Output ROWS = Output.total("COUNT(*)", x -> x.length);
  private static final Output VALUES = Output.total("COUNT(x)", x -> x.length);
  private static final Output PEOPLE = Output.total("COUNT(DISTINCT id)", x -> x.length);
  private static final Output SUM = Output.total("SUM(x)", x -> Arrays.stream(x).sum());
  private static final Output RATIO =
      new Output(
          "100 * SUM(x) / COUNT(*)", x -> 100 * mean(x), 2, new ResultTable.Ends(null, null), 2);
  private static final Output MEAN = new Output("AVG(x)", x -> mean(x), 2, ends(LOW, HIGH), 2);
  private static final Output VARIANCE =
      new Output("VAR_POP(x)", x -> variance(x), 3, ends(0, WIDTH * WIDTH / 4), 2);
  private static final Output DEVIATION =
      new Output("STDDEV_POP(x)", x -> Math.sqrt(variance(x)), 3, ends(0, WIDTH / 2), 2);
  private static final Output MEDIAN =
      new Output("MEDIAN(x)", x -> quantile(x, 0.5), 3, ends(LOW, HIGH), 3);
  private static final Output SKEW =
      new Output(
          "ABS(AVG(x) - MEDIAN(x)) + 1",
          x -> Math.abs(mean(x) - quantile(x, 0.5)) + 1,
          3,
          ends(1, WIDTH + 1),
          4);

  /**
   * The one conservative column. Its bound on the noisy rank weighs every top node of the tree by
   * 0.9, though most lie below this quantile and weigh 0.1. At the median both weights are a half.
   */
  private static final Output DECILE =
      new Output(
          "PERCENTILE_CONT(0.9) WITHIN GROUP (ORDER BY x)",
          x -> quantile(x, 0.9),
          8,
          ends(LOW, HIGH),
          3);

  /** A sum and a count are asked with a mean and without, since the mean changes their noise. */
  private static final List<List<Output>> QUERIES =
      List.of(
          List.of(ROWS, SUM, RATIO, PEOPLE),
          List.of(VALUES, SUM, MEAN, VARIANCE, DEVIATION),
          List.of(MEDIAN, DECILE, SKEW));

  @ParameterizedTest
  @CsvSource({
    "0.2, false, true,",
    "2, true, true,",
    "30, false, true,",
    "1, false, false,",
    "10, true, false,",
    "20, true, true, 1e-6",
    "1, false, false, 1e-6"
  })
  void everyIntervalCoversInLargeSmallAndEmptyGroups(
      String epsilon, boolean people, boolean grouped, BigDecimal delta) {
    for (List<Output> outputs : QUERIES) {
      List<Output> asked = outputs.stream().filter(one -> people || !one.equals(PEOPLE)).toList();
      Map<Output, Shares> shares =
          shares(
              asked, epsilon, delta == null ? null : new Delta(delta), people, grouped, 1, BATCHES);
      for (Output output : asked) {
        assertThat(shares.get(output).covered()).as(output.sql()).isGreaterThanOrEqualTo(LEAST);
        if (grouped && output.whole() != null) {
          assertThat(shares.get(output).saidEmpty()).as(output.sql()).isGreaterThanOrEqualTo(LEAST);
        }
      }
    }
  }

  @Test
  void gaussianNoiseThatIsTooWideIsCaught() {
    Map<Output, Shares> shares =
        shares(List.of(ROWS, SUM, MEAN), "2", Delta.of("1e-6"), true, true, 2, FAULT_BATCHES);
    assertThat(shares.values()).allMatch(one -> one.covered() < LEAST);
  }

  @Test
  void theSmallestPlantedFaultIsCaughtInEveryColumn() {
    for (List<Output> outputs : QUERIES) {
      Map<Integer, Map<Output, Shares>> runs = new HashMap<>();
      IntFunction<Map<Output, Shares>> times =
          fault ->
              runs.computeIfAbsent(
                  fault, scale -> shares(outputs, "2", null, true, true, scale, FAULT_BATCHES));
      for (Output output : outputs) {
        assertThat(times.apply(output.fault()).get(output).covered())
            .as(output.sql())
            .isLessThan(LEAST);
        if (output.whole() != null) {
          assertThat(times.apply(output.emptyFault()).get(output).saidEmpty())
              .as(output.sql())
              .isLessThan(LEAST);
        }
      }
    }
  }

  /**
   * Runs rounds with the noise multiplied by {@code scale}. Coverage is that of the worst group.
   */
  private static Map<Output, Shares> shares(
      List<Output> outputs,
      String epsilon,
      Delta delta,
      boolean people,
      boolean grouped,
      int scale,
      int batches) {
    String columns =
        IntStream.range(0, outputs.size())
            .mapToObj(i -> outputs.get(i).sql() + " AS " + name(i))
            .collect(Collectors.joining(", "));
    SqlQuery sql =
        SqlQuery.of(
                "SELECT " + columns + " FROM data" + (grouped ? " GROUP BY g" : ""),
                Epsilon.of(epsilon))
            .withDelta(delta)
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
          outputs.stream().mapToDouble(output -> output.exact().applyAsDouble(clamped)).toArray();
    }

    int[][] misses = new int[outputs.size()][exact.length];
    int[] saidEmpty = new int[outputs.size()];
    for (Result result : ClearNoise.results(query, USERS, rows, scale, batches)) {
      for (int group = 0; group < exact.length; group++) {
        for (int i = 0; i < outputs.size(); i++) {
          ResultTable.Ends interval = result.table().rows().get(group).get(i).interval();
          ResultTable.Ends whole = outputs.get(i).whole();
          if (group == EMPTY_GROUP && whole != null) {
            saidEmpty[i] += interval.equals(whole) && notesEmptyGroup(result, name(i)) ? 1 : 0;
          } else {
            misses[i][group] += misses(interval, exact[group][i]) ? 1 : 0;
          }
        }
      }
    }
    double rounds = 64.0 * batches;
    return IntStream.range(0, outputs.size())
        .boxed()
        .collect(
            Collectors.toMap(
                outputs::get,
                i ->
                    new Shares(
                        1 - IntStream.of(misses[i]).max().orElseThrow() / rounds,
                        saidEmpty[i] / rounds)));
  }

  private static String name(int column) {
    return "c" + column;
  }

  /** The note has a clause for each group, which lists its columns. */
  private static boolean notesEmptyGroup(Result result, String column) {
    return result.notes().stream()
        .filter(note -> note.contains("cannot be told from zero"))
        .flatMap(note -> Arrays.stream(note.split(";")))
        .anyMatch(clause -> clause.contains(column) && clause.contains("g = " + EMPTY_GROUP));
  }

  private static ResultTable.Ends ends(double low, double high) {
    return new ResultTable.Ends(BigDecimal.valueOf(low), BigDecimal.valueOf(high));
  }

  private static boolean misses(ResultTable.Ends ends, double exact) {
    assertThat(exact).as("nothing misses NaN").isNotNaN();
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
