package dev.antiphon.protocol.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replaces one row by every other in a set of awkward rows, on several backgrounds. */
class SensitivityTest {
  private static final long STEPS = 1L << NoisePlan.GRID_BITS;
  private static final List<String> CELLS =
      List.of(
          "_",
          "0",
          "3",
          "10",
          "-10",
          "-3",
          "6.5",
          "1e999999999",
          "-1e999999999",
          "1e-999999999",
          "-1e-999999999",
          "0e999999999",
          "9." + "9".repeat(3000),
          "3." + "0".repeat(3000) + "1",
          // Half a step above 3 when the bounds are [3, 10], and just under that.
          "3.0000002086162567138671875",
          "3.00000020861625671386718749999");

  static Stream<Statistic> boundedStatistics() {
    List<Statistic> all = new ArrayList<>();
    for (Bounds bounds : List.of(Bounds.of(3, 10), Bounds.of(-10, -3), Bounds.of(-3, 10))) {
      for (Missing missing :
          List.of(Missing.refuse(), Missing.skip(), Missing.fill(5), Missing.fill(-1e40))) {
        all.add(new Sum("a", bounds, missing));
        all.add(new Mean("a", bounds, missing));
      }
    }
    all.add(new Sum("a", Bounds.of(-1e-50, 1e-50)));
    all.add(new Sum("a", Bounds.of(-9e49, 9e49)));
    all.add(
        new BoundedVector(
            List.of(
                new Sum("a", Bounds.of(3, 10)), new Sum("b", Bounds.of(3, 4), Missing.skip()))));
    return all.stream();
  }

  @ParameterizedTest
  @MethodSource("boundedStatistics")
  void aRowMovesEachShareByOneSensitivityAtWorst(Statistic statistic) {
    List<String> rows = CELLS.stream().map(cell -> cell + " " + cell).toList();
    assertThat(statistic.epsilonShares()).isEqualTo(statistic.dimension());
    for (int i = 0; i < statistic.dimension(); i++) {
      int coordinate = i;
      assertThat(worst(statistic, rows, moves -> moves[coordinate])).isEqualTo(STEPS);
    }
  }

  @Test
  void aRowMovesACountByOneAndTwoCellsOfAHistogramByOne() {
    assertThat(worst(new Count("a", "3"), CELLS, SensitivityTest::total)).isEqualTo(2);
    List<BigDecimal> edges = List.of(BigDecimal.ZERO, BigDecimal.ONE, BigDecimal.TEN);
    for (Histogram histogram :
        List.of(
            new CategoryHistogram("a", List.of("0", "3")),
            new BinHistogram("a", edges, Missing.skip()),
            new BinHistogram("a", edges, Missing.fill(5)))) {
      assertThat(worst(histogram, CELLS, moves -> Arrays.stream(moves).max().orElseThrow()))
          .isEqualTo(2);
      assertThat(worst(histogram, CELLS, SensitivityTest::total))
          .isEqualTo(2L * histogram.epsilonShares());
    }
  }

  @Test
  void aRowMovesAnL1VectorByTwiceTheBoundAndAStepForEachCoordinate() {
    List<String> rows =
        new ArrayList<>(
            List.of(
                "0 0 0",
                "_ _ _",
                "1 0 0",
                "-1 0 0",
                "1e999999999 -1e999999999 1e308",
                "-1e308 1e308 -1e308",
                "1e-999999999 5e-324 0",
                "1 1 1",
                "-1 -1 -1"));
    Random random = new Random(1);
    for (int i = 0; i < 15; i++) {
      rows.add(
          random.doubles(3, -1, 1).mapToObj(Double::toString).collect(Collectors.joining(" ")));
    }
    Statistic vector =
        new L1Vector(ColumnNames.numbered("x", 1, 3), BigDecimal.ONE, Missing.fill(1e40));
    // Above 2^24, so the allowance for rounding is really needed.
    assertThat(worst(vector, rows, SensitivityTest::total)).isBetween(STEPS + 1, STEPS + 3);

    Query query = Query.of(vector).epsilon(Epsilon.of(1)).build();
    assertThat(PlannedQuery.of(query, 3, 1).divisible().orElseThrow().scale())
        .isGreaterThanOrEqualTo(BigDecimal.valueOf(STEPS + 3));
  }

  private static long worst(Statistic statistic, List<String> rows, ToLongFunction<long[]> size) {
    long worst = 0;
    for (String background : rows) {
      List<long[]> totals =
          rows.stream().map(row -> TextRow.tally(statistic, background, row).encode()).toList();
      for (long[] one : totals) {
        for (long[] other : totals) {
          long[] moves = new long[one.length];
          Arrays.setAll(moves, i -> Math.abs(one[i] - other[i]));
          worst = Math.max(worst, size.applyAsLong(moves));
        }
      }
    }
    return worst;
  }

  private static long total(long[] moves) {
    return Arrays.stream(moves).sum();
  }
}
