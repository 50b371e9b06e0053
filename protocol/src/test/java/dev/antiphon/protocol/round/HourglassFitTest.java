package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.stat.inference.ChiSquareTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A chi-square test, at the level 1e-6, of the sums and counts that the whole protocol releases for
 * 10,000 empty groups, against the hourglass at epsilon 1. It is seeded. An active round has half
 * of {@link GoodnessOfFitTest#ACTIVE_SAMPLES}.
 */
class HourglassFitTest {
  private static final double B = Math.exp(-1);
  private static final double GAMMA = NoisePlan.of(Epsilon.of(1), Loss.squared()).gamma();
  private static final int REACH = 3;

  @ParameterizedTest
  @EnumSource
  void theReleasedPairsAreTheHourglassAndNotIndependentNoises(Security security) {
    int groups = security == Security.ACTIVE ? GoodnessOfFitTest.ACTIVE_SAMPLES / 2 : 10_000;
    Expression x = Expression.leaf(Operator.COLUMN, "v");
    Select select =
        new Select(
            List.of(
                new ColumnSchema("v", Column.Type.NUMBER, true, Bounds.of(0, 1), List.of()),
                new ColumnSchema(
                    "g",
                    Column.Type.NUMBER,
                    true,
                    null,
                    IntStream.range(0, groups).mapToObj(String::valueOf).toList())),
            Stream.of("SUM", "COUNT", "AVG")
                .map(
                    name ->
                        new Select.Output(
                            name,
                            new Expression(Operator.AGGREGATE, name, List.of(x, Expression.TRUE))))
                .toList(),
            Expression.TRUE,
            List.of(Expression.leaf(Operator.COLUMN, "g")),
            Expression.TRUE,
            List.of(),
            groups,
            PrivacyUnit.ROW,
            256);
    World world = new World(2, 1);
    world.keepsPackets = false;
    world.data = user -> UserData.empty();
    // A replaced row is two steps, so each has epsilon 1.
    ResultTable table =
        world
            .startAll()
            .release(
                Request.of("r", Query.of(select).epsilon(Epsilon.of(2)).build())
                    .withSecurity(security))
            .result()
            .table();
    double[] sums =
        IntStream.range(0, groups).mapToDouble(i -> table.cell(i, "SUM").number()).toArray();
    double[] counts =
        IntStream.range(0, groups).mapToDouble(i -> table.cell(i, "COUNT").number()).toArray();

    assertThat(table.parts()).extracting(PartSummary::noise).containsExactly("hourglass");
    assertThat(pValue(sums, counts, 0)).isGreaterThan(1e-6);
    assertThat(pValue(sums, counts, 1)).as("each sum with its neighbour's count").isLessThan(1e-6);
  }

  /**
   * A cell is a level, whether the sum is on a low step, and the count less the level. The rest
   * share one.
   */
  private static double pValue(double[] sums, double[] counts, int shift) {
    Map<List<Long>, Double> masses = new LinkedHashMap<>();
    double high = (1 - B) / (2 * (GAMMA + B * (1 - GAMMA)));
    for (long level = -REACH; level <= REACH; level++) {
      for (long low = 0; low <= (level == 0 ? 0 : 1); low++) {
        double width = level == 0 ? 2 * GAMMA : low == 1 ? 1 - GAMMA : GAMMA;
        for (long own = -2; own <= 2; own++) {
          masses.put(
              List.of(level, low, own),
              high * width * Math.pow(B, Math.abs(level) + Math.abs(own)) * (1 - B) / (1 + B));
        }
      }
    }
    masses.values().removeIf(mass -> mass * sums.length < 20);
    List<List<Long>> cells = List.copyOf(masses.keySet());
    long[] observed = new long[cells.size() + 1];
    for (int i = 0; i < sums.length; i++) {
      long low = Math.abs(sums[i]) % 1 >= GAMMA ? 1 : 0;
      long level = (long) Math.signum(sums[i]) * ((long) Math.abs(sums[i]) + low);
      observed[
          cells.indexOf(List.of(level, low, (long) counts[(i + shift) % sums.length] - level))
              + 1]++;
    }
    double[] known = masses.values().stream().mapToDouble(Double::doubleValue).toArray();
    double[] expected =
        DoubleStream.concat(
                DoubleStream.of(1 - DoubleStream.of(known).sum()), DoubleStream.of(known))
            .toArray();
    return new ChiSquareTest().chiSquareTest(expected, observed);
  }
}
