package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.RandomQueries;
import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.compile.internal.ModelCompiler;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Frame;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.data.StoredRows;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded. */
class FitPartTest {
  private static final FitPoint.Limits LIMITS =
      new FitPoint.Limits(1 << 25, 1 << 25, Grid.PERIOD, Grid.PERIOD, Grid.PERIOD);

  @Test
  void noNeighbourMovesTheTotalsFurtherThanIsCharged() {
    DoubleSummaryStatistics moves = new DoubleSummaryStatistics();
    for (int seed = 0; seed < 400; seed++) {
      Random random = new Random(seed);
      RandomQueries tables = new RandomQueries(seed);
      PrivacyUnit unit =
          List.of(PrivacyUnit.ROW, new PrivacyUnit("id", 1), new PrivacyUnit("id", 50))
              .get(seed % 3);
      Model model = HostileFits.model(Family.values()[seed % 4], unit);
      Program program = HostileFits.program(model, random);
      // Everyone else has one row, so that no random choice of rows differs between the tables.
      List<RandomQueries.TextCells> others =
          new ArrayList<>(tables.rows(RandomQueries.Cells.MIXED, seed % 10 == 0 ? 300 : 5));
      IntStream.range(0, others.size()).forEach(i -> others.get(i).cells()[0] = "other " + i);
      List<RandomQueries.TextCells> own =
          tables.rows(RandomQueries.Cells.values()[seed % 7 % 4], unit.protectsPeople() ? 40 : 1);
      own.forEach(row -> row.cells()[0] = "p");
      List<RandomQueries.TextCells> before = new ArrayList<>(others);
      before.addAll(random.nextInt(others.size()), own);
      others.addAll(unit.protectsPeople() ? List.of() : tables.rows(RandomQueries.Cells.MIXED, 1));
      long[] with = totals(model, program, before);
      long[] without = totals(model, program, others);
      BigInteger moved =
          IntStream.range(0, with.length)
              .mapToObj(i -> BigInteger.valueOf(with[i] - without[i]).pow(2))
              .reduce(BigInteger.ZERO, BigInteger::add);
      BigInteger charged = program.parts().get(0).squaredMove();
      assertThat(moved).as("seed %d", seed).isLessThanOrEqualTo(charged);
      moves.accept(moved.doubleValue() / charged.doubleValue());
    }
    // So a bound that was a hundredth too small would be caught.
    assertThat(moves.getMax()).isGreaterThan(0.99);
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY})
  void numbersThatAreNotFiniteAreRefused(double bad) {
    List<Double> one = List.of(1.0);
    assertThatThrownBy(() -> new FitPoint(List.of(bad), one, 1, 1, LIMITS))
        .hasMessageContaining("finite");
    assertThatThrownBy(() -> new FitPoint(one, List.of(bad), 1, 1, LIMITS))
        .hasMessageContaining("finite");
    assertThatThrownBy(() -> new FitPoint(one, one, bad, 1, LIMITS)).hasMessageContaining("finite");
    assertThatThrownBy(() -> new FitPoint(one, one, 1, bad, LIMITS)).hasMessageContaining("finite");
  }

  @Test
  void radiiAndScalesMustBeInRange() {
    List<Double> one = List.of(1.0);
    assertThatThrownBy(() -> new FitPoint(one, one, 0, 1, LIMITS)).hasMessageContaining("positive");
    assertThatThrownBy(() -> new FitPoint(one, one, 1, -1, LIMITS))
        .hasMessageContaining("positive");
    assertThatThrownBy(() -> new FitPoint.Limits(1 << 26, 1, 1, 1, 1))
        .hasMessageContaining("range");
    assertThatThrownBy(() -> new FitPoint.Limits(-1, -1, 1, 1, 1)).hasMessageContaining("range");
  }

  /** The plain twin: a logistic model's lines, for two people of whom one is clipped. */
  @Test
  void aPersonsScoresAreAddedBeforeTheyAreClipped() {
    PrivacyUnit unit = new PrivacyUnit("id", 3);
    List<ColumnSchema> schema =
        List.of(
            new ColumnSchema("id", Column.Type.TEXT, false, null, List.of()),
            new ColumnSchema("y", Column.Type.NUMBER, false, null, List.of("0", "1")));
    Model model =
        new Model(
            new Frame(schema, Expression.TRUE, unit, false),
            Family.LOGISTIC,
            RandomQueries.named("y"),
            Expression.ONE,
            Model.NO_OFFSET,
            List.of(),
            true,
            1);
    FitPoint point = new FitPoint(List.of(-1.0), List.of(2.0), 2, 2, LIMITS);
    Program program = new ModelCompiler(model).compile(new FitRound(1, point, List.of())).program();
    StoredRows rows =
        (StoredRows)
            UserData.builder()
                .text("id", "a", "b", "a", "b", "a")
                .numbers("y", 1, 1, 1, 0, 1)
                .build()
                .arranged("id");

    double[] found =
        Arrays.stream(rows.totals(program, model.columns(), 600))
            .mapToDouble(total -> (double) total / Grid.POINTS)
            .toArray();

    double p = 1 / (1 + Math.E);
    double second = 2 * (1 - 2 * p) / 2;
    assertThat(found)
        .containsExactly(
            new double[] {1 + second, 5 * p * (1 - p), 2, 1, 1 + second * second}, within(1e-6));
  }

  private static long[] totals(Model model, Program program, List<RandomQueries.TextCells> rows) {
    return ((StoredRows) RandomQueries.load(rows).arranged(model.unit().person()))
        .totals(program, model.columns(), rows.size() + (model.unit().protectsPeople() ? 7 : 0));
  }
}
