package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.GaussianPlan;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded random queries and tables: no neighbour moves a part by more steps than it declares. */
class NeighbourTest {
  private static final int QUERIES = Integer.getInteger("queries", 400);
  private static final int NEIGHBOURS = 12;

  /** Half a grid point, where a step is 8. */
  private static final String HALF_POINT = "0.0000002384185791015625";

  private static final String[] HOSTILE_NUMBERS = {
    "1e999999999",
    "-1e999999999",
    "1e-999999999",
    "-1e-999999999",
    "0e999999999",
    "0e-999999999",
    "9.9e99",
    "-1e100",
    "1e-100",
    "7".repeat(300),
    "-0." + "3".repeat(300),
    "7".repeat(60) + "e999999999",
    "7." + "9".repeat(90),
    HALF_POINT,
    "-" + HALF_POINT
  };
  private static final String[] HOSTILE_TEXTS = {
    "",
    "NA",
    "\ud800",
    "A",
    "9999-12-31",
    "0000-01-01",
    "2024-02-30",
    "2024-01-01T25",
    "-024-01-01",
    "é".repeat(2000)
  };

  /** What is done wrong to a neighbour, so that the check is seen to fail. */
  enum Planted {
    NOTHING,
    TWO_ROWS_REPLACED,
    NO_LIMIT_ON_A_PERSON
  }

  @Test
  void noNeighbourMovesAPartFurtherThanItDeclaresAndSomeMoveItThatFar() {
    Map<String, Long> excess = worstExcess(Planted.NOTHING, QUERIES);
    assertThat(excess).hasSize(9).allSatisfy((part, steps) -> assertThat(steps).as(part).isZero());
  }

  @ParameterizedTest
  @CsvSource({"TWO_ROWS_REPLACED, row", "NO_LIMIT_ON_A_PERSON, person"})
  void aPlantedFaultShowsInEveryKindOfPart(Planted fault, String unit) {
    Map<String, Long> excess = worstExcess(fault, QUERIES / 4);
    for (String part : List.of("CountPart", "SumPart", "SumAndCountPart", "TreePart")) {
      assertThat(excess.get(part + " " + unit)).as(part).isPositive();
    }
  }

  @Test
  void noNeighbourMovesTheScaledTotalsBeyondTheNormThatMuAllowsAndSomeComeClose() {
    assertThat(worstNorm(Planted.NOTHING, QUERIES / 2)).isBetween(0.999, 1.0);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NOTHING")
  void aPlantedFaultMovesThemFurther(Planted fault) {
    assertThat(worstNorm(fault, QUERIES / 10)).isGreaterThan(1.2);
  }

  @Test
  void aTotalThatCrossesZeroFromATieMovesByOnePeriod() {
    Statistic sum =
        SqlQuery.of("SELECT SUM(x) FROM data GROUP BY TRUE", Epsilon.of(1))
            .withBounds("x", "-8", "8")
            .compile()
            .statistic();
    NamedRow tie = NamedRow.of("x", "-" + HALF_POINT);
    long before = NamedRow.totals(sum, List.of(tie, NamedRow.of()))[1];
    long after = NamedRow.totals(sum, List.of(tie, NamedRow.of("x", 8)))[1];
    assertThat(after - before).isEqualTo(Grid.POINTS);
    // The planted fault rounds ties away from zero.
    assertThat(steps(Part.Kind.SUM, new long[] {after - awayFromZero(-0.5)})).isEqualTo(2);
  }

  @Test
  void aPersonKeepsAUniformSampleOfTheRowsThatPassTheFilter() {
    Statistic counts =
        SqlQuery.of("SELECT COUNT(*) FROM data WHERE x IN (0, 1, 2, 3) GROUP BY x", Epsilon.of(1))
            .withPerson("id", 2)
            .compile()
            .statistic();
    List<NamedRow> rows =
        IntStream.range(0, 8 * 4000)
            .mapToObj(i -> NamedRow.of("id", i % 4000, "x", 7 - i / 4000))
            .toList();
    long[] kept = LongStream.of(NamedRow.totals(counts, rows)).map(total -> total / 2).toArray();
    assertThat(LongStream.of(kept).sum()).isEqualTo(2 * 4000);
    // By Hoeffding's bound this fails by chance under 1e-7 of the time. Keeping the first gives 0.
    assertThat(LongStream.of(kept)).allSatisfy(count -> assertThat(count).isBetween(1800L, 2200L));
  }

  /** Returns, for each class of part and each unit, the most steps beyond those declared. */
  private static Map<String, Long> worstExcess(Planted fault, int queries) {
    Map<String, Long> worst = new HashMap<>();
    for (int seed = 0; seed < queries; seed++) {
      RandomSql sql = new RandomSql(seed);
      Select select = sql.compile();
      List<Part> parts = StatisticCompiler.compile(select).program().parts();
      List<NamedRow> rows = sql.table(3).stream().map(row -> hostile(sql, row)).toList();
      long[] before = NamedRow.totals(select, rows);
      for (int i = 0; i < NEIGHBOURS; i++) {
        long[] moves = NamedRow.totals(select, neighbour(sql, rows, fault));
        Arrays.setAll(moves, total -> moves[total] - before[total]);
        int start = 0;
        for (Part part : parts) {
          long[] own = Arrays.copyOfRange(moves, start, start += (int) part.dimension());
          String name = part.getClass().getSimpleName() + (sql.people ? " person" : " row");
          worst.merge(name, steps(part.kind(), own) - part.steps(), Math::max);
          long furthest = LongStream.of(own).map(Math::abs).max().orElseThrow();
          worst.merge(
              "steps in one total",
              periods(furthest, part.stepPoints()) - part.stepsInOneTotal(),
              Math::max);
        }
      }
    }
    return worst;
  }

  /**
   * Returns the greatest squared move of a report, over the certified one. The server picks any mu.
   */
  private static double worstNorm(Planted fault, int queries) {
    double worst = 0;
    for (int seed = 0; seed < queries; seed++) {
      RandomSql sql = new RandomSql(seed);
      Select select = sql.compile();
      Query query =
          Query.of(select)
              .epsilon(Epsilon.of(sql.pick("0.05", "1", "30")))
              .delta(Delta.of("1e-6"))
              .build();
      RoundPlan plan = PlannedQuery.of(query, 2, 1).plan();
      BigDecimal allowed =
          BigDecimal.valueOf(GaussianPlan.standard().maxMove(query.mu().orElseThrow())).pow(2);
      long[] noNoise = new long[plan.dimension()];
      List<NamedRow> rows = sql.table(3).stream().map(row -> hostile(sql, row)).toList();
      long[] before = plan.report(NamedRow.totals(select, rows), noNoise);
      for (int i = 0; i < NEIGHBOURS; i++) {
        long[] after = plan.report(NamedRow.totals(select, neighbour(sql, rows, fault)), noNoise);
        BigDecimal squares =
            IntStream.range(0, after.length)
                .mapToObj(j -> BigDecimal.valueOf(after[j] - before[j]).pow(2))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
        worst = Math.max(worst, squares.divide(allowed, 15, RoundingMode.UP).doubleValue());
      }
    }
    return worst;
  }

  /** Adding a person stands for removing one too, since a step may go either way. */
  private static List<NamedRow> neighbour(RandomSql sql, List<NamedRow> rows, Planted fault) {
    List<NamedRow> other = new ArrayList<>(rows);
    if (!sql.people) {
      for (int i = fault == Planted.TWO_ROWS_REPLACED ? 2 : 1; i > 0; i--) {
        other.set(sql.random.nextInt(rows.size()), hostile(sql, sql.row("new")));
      }
      return other;
    }
    NamedRow repeated = sql.random.nextBoolean() ? hostile(sql, sql.row("")) : null;
    for (int i = sql.random.nextInt(4 * RandomSql.MAX_ROWS); i >= 0; i--) {
      String id = fault == Planted.NO_LIMIT_ON_A_PERSON ? "new" + i : sql.pick("new", "NEW ");
      NamedRow row = repeated != null ? repeated : hostile(sql, sql.row(""));
      other.add(sql.random.nextInt(other.size() + 1), row.with("id", id));
    }
    return other;
  }

  private static NamedRow hostile(RandomSql sql, NamedRow row) {
    Map<String, String> cells = new HashMap<>(row.byName());
    for (String column : List.of("x", "y", "w", "t", "u", "d", "b")) {
      int chance = sql.random.nextInt(16);
      if (chance == 0) {
        // Not even a gap in a column that is declared to have none may matter.
        cells.remove(column);
      } else if (chance < 4) {
        cells.put(column, sql.pick("xyw".contains(column) ? HOSTILE_NUMBERS : HOSTILE_TEXTS));
      }
    }
    return new NamedRow(cells);
  }

  /** Returns the fewest steps of a kind that make these moves. */
  private static long steps(Part.Kind kind, long[] moves) {
    if (kind != Part.Kind.SUM_AND_COUNT) {
      long period = kind == Part.Kind.COUNT ? 2 : Grid.POINTS;
      return LongStream.of(moves).map(move -> periods(Math.abs(move), period)).sum();
    }
    long steps = 0;
    for (int i = 0; i < moves.length; i += 2) {
      assertThat(moves[i + 1] % 2).isZero();
      long count = moves[i + 1] / 2;
      long added = Math.max(0, periods(moves[i], Grid.POINTS));
      long removed = Math.max(0, periods(-moves[i], Grid.POINTS));
      steps += 2 * Math.max(added, removed + count) - count;
    }
    return steps;
  }

  private static long periods(long move, long period) {
    return -Math.floorDiv(-move, period);
  }

  private static long awayFromZero(double points) {
    return new BigDecimal(points).setScale(0, RoundingMode.HALF_UP).longValue();
  }
}
