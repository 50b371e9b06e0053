package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.internal.expression.Range;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The intervals of subtotals, shares and covariances, over 128 seeded rounds. Each is a bound, so
 * it should miss far less often than 5% of the time.
 */
class SubtotalCoverageTest {
  private static final int ROUNDS = 2 * Long.SIZE;
  private static final int USERS = 3;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      COUNT(*), SUM(x) FROM data GROUP BY ROLLUP(g)               |      | 4
      COUNT(*), SUM(x), AVG(x) FROM data GROUP BY ROLLUP(g)       | 1e-6 | 4
      COUNT(x), AVG(x), MEDIAN(x) FROM data GROUP BY ROLLUP(g)    |      | 8
      COUNT(*) / SUM(COUNT(*)) OVER (), SUM(AVG(x)) OVER () FROM data GROUP BY g | | 16
      VARIANCE(x), COVAR_POP(x, g), CORR(x, g) FROM data          |      | 16
      """)
  void theLastRowIsCoveredAndNoiseThatIsTooWideIsCaught(String rest, BigDecimal delta, int fault) {
    Query query =
        SqlQuery.of("SELECT " + rest, Epsilon.of(3))
            .withDelta(delta == null ? null : new Delta(delta))
            .withBounds("x", "0", "10")
            .withKeys("g", List.of("0", "1", "2", "3", "4", "5"))
            .withQuantileBins(16)
            .compile();

    assertThat(misses(query, 1)).allMatch(count -> count <= ROUNDS / 20);
    assertThat(misses(query, 2 * fault)).allMatch(count -> count > ROUNDS / 20);
  }

  /** Returns how often each column misses, with the noise multiplied by {@code scale}. */
  private static List<Integer> misses(Query query, int scale) {
    Random random = new Random(1);
    List<NamedRow> rows =
        IntStream.range(0, 6000)
            .mapToObj(i -> NamedRow.of("g", i % 6, "x", i % 6 + 5 * random.nextDouble()))
            .toList();
    List<List<ResultTable.Cell>> table = ExactAnswer.of((Select) query.statistic(), rows).table();
    List<ResultTable.Cell> exact = table.get(table.size() - 1);

    int[] misses = new int[exact.size()];
    for (Result result : ClearNoise.results(query, USERS, rows, scale, ROUNDS / Long.SIZE)) {
      List<ResultTable.Cell> noisy = result.table().rows().get(table.size() - 1);
      for (int i = 0; i < misses.length; i++) {
        Range interval = new Range(noisy.get(i).interval().low(), noisy.get(i).interval().high());
        BigDecimal value = (BigDecimal) exact.get(i).value();
        misses[i] += interval.clamp(value).compareTo(value) == 0 ? 0 : 1;
      }
    }
    return IntStream.of(misses).boxed().toList();
  }
}
