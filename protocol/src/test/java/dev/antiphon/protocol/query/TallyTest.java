package dev.antiphon.protocol.query;

import static dev.antiphon.protocol.query.TextRow.tally;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TallyTest {
  private static final long STEPS = 1L << NoisePlan.GRID_BITS;
  private static final Bounds ONE_A_STEP = Bounds.of(0, STEPS);

  @Test
  void rowsAreAddedOnAFineGridAndRoundedOnce() {
    Sum sum = new Sum("a", ONE_A_STEP);
    assertThat(tally(sum, "0.4", "0.4", "0.4", "0.3000001").encode()).containsExactly(2);
    assertThat(tally(sum, "0.4", "0.4", "0.4", "0.2999999").encode()).containsExactly(1);
    assertThat(tally(sum, "1e+05", "-1e999999999", "1e-999999999", "1e999999999").encode())
        .containsExactly(100_000 + STEPS);
  }

  @Test
  void aSkippedGapIsARowThatAddsZero() {
    Sum sum = new Sum("a", Bounds.of(-4, -1), Missing.skip());
    assertThat(sum.span()).isEqualTo(Bounds.of(-4, 0));
    Tally tally = tally(sum, "_", "-2", "7");
    assertThat(tally.rows()).isEqualTo(3);
    assertThat(tally.encode()).containsExactly((4 + 2 + 3) * STEPS / 4);
    assertThat(tally(new Mean("a", Bounds.of(2, 6), Missing.skip()), "_", "3").encode())
        .containsExactly((2 + 1) * STEPS / 4, STEPS);
  }

  @Test
  void onlyAStatisticThatSaysWhatToDoWithGapsAcceptsThem() {
    assertThat(new Sum("a", ONE_A_STEP).columns().get(0).gaps()).isFalse();
    assertThat(new Mean("a", ONE_A_STEP, Missing.fill(0)).columns().get(0).gaps()).isTrue();
    assertThat(new Count("a", "x").columns())
        .containsExactly(new Column("a", Column.Type.TEXT, true));
  }

  @Test
  void binsHoldTheirLowerEdgeAndTheLastHoldsBoth() {
    Histogram bins =
        (Histogram) Query.histogram("a", 0, 10, 20).epsilon(Epsilon.of(1)).build().statistic();
    assertThat(
            tally(
                    bins,
                    "0",
                    "9.99",
                    "1e-999999999",
                    "10.0",
                    "20",
                    "20.01",
                    "-1e-999999999",
                    "-5",
                    "1e99")
                .encode())
        .containsExactly(2 * 3, 2 * 2, 2 * 4);
    assertThat(IntStream.range(0, 3).mapToObj(bins::label))
        .containsExactly("[0, 10)", "[10, 20]", "(other)");
  }

  @Test
  void categoriesIgnoreCaseAndSpacesAndAGapIsOther() {
    UserData data = UserData.ofText("City", " new  YORK", "Zu\u0308rich", "Oslo", null, "new york");
    assertThat(data.tally(new CategoryHistogram("city", List.of("New York", "Zürich"))).encode())
        .containsExactly(4, 2, 4);
    assertThat(data.tally(new Count("CITY", "oslo")).encode()).containsExactly(2);
    assertThat(UserData.of("code", 1, 2, 1.0, 10).tally(new Count("code", "1")).encode())
        .containsExactly(4);
  }

  @Test
  void aRowIsScaledDownOnlyIfItsNormIsOverTheBound() {
    ColumnNames names = ColumnNames.of(List.of("a", "b"));
    Statistic vector = new L1Vector(names, BigDecimal.valueOf(STEPS / 2), Missing.refuse());
    assertThat(tally(vector, "0 0", "5 -7", "0.4 -0.4", "0.4 -0.4").encode())
        .containsExactly(6, -8);
    assertThat(tally(vector, "3e20 -1e20").encode()).containsExactly(3 * STEPS / 8, -STEPS / 8);
    assertThat(tally(vector, "1e999999999 5").encode()).containsExactly(STEPS / 2, 0);
  }

  @Test
  void rowsOfAMillionCoordinatesAreReadByName() {
    ColumnNames names = ColumnNames.numbered("x", 1, 1_000_000);
    double[] row = new double[1_000_000];
    row[999_999] = -0.25;
    long[] steps =
        UserData.ofRows(names, row, row)
            .tally(new L1Vector(names, BigDecimal.ONE, Missing.refuse()))
            .encode();
    assertThat(steps[999_999]).isEqualTo(-STEPS / 4).isEqualTo(Arrays.stream(steps).sum());

    UserData small = UserData.ofRows(ColumnNames.of(List.of("a", "b")), new double[] {1, 2});
    assertThat(small.tally(new Sum("B", ONE_A_STEP)).encode()).containsExactly(2);
  }

  @Test
  void arraysAreRefusedByWhatTheyDeclareAndNotByWhatTheyHold() {
    UserData data = UserData.builder().numbersWithGaps("a", 1, 2).text("t", "1", "2").build();
    assertThat(data.tally(new Sum("a", ONE_A_STEP, Missing.skip())).encode()).containsExactly(3);
    refused(() -> data.tally(new Sum("a", ONE_A_STEP)), "may have gaps");
    refused(() -> data.tally(new Sum("t", ONE_A_STEP)), "holds text");
    refused(() -> data.tally(new Sum("z", ONE_A_STEP)), "the columns are a, t");
    refused(() -> UserData.of("a", 1, Double.NaN), "row 2");
    refused(() -> UserData.builder().numbers("a", 1).numbers("b", 1, 2).build(), "2 rows, not 1");
    refused(
        () -> UserData.of(tally(new Count("a", "x"))).tally(new Count("a", "y")),
        "another statistic");
    assertThat(UserData.of("a", Double.POSITIVE_INFINITY).tally(new Sum("a", ONE_A_STEP)).encode())
        .containsExactly(STEPS);
  }

  @Test
  void absurdDeclarationsAreRefusedAtOnce() {
    refused(() -> new Bounds(BigDecimal.ZERO, new BigDecimal("1e999999999")), "between -1e50");
    refused(() -> Bounds.of(0, Double.POSITIVE_INFINITY), "finite");
    refused(() -> Missing.parse("1e-999999999"), "decimal places");
    refused(() -> new CategoryHistogram("a", List.of("x", " X")), "given twice");
    refused(() -> new CategoryHistogram("a", List.of("(other)")), "further cell");
    refused(() -> Expression.leaf(Operator.TEXT, "a".repeat(1001)), "1,000 characters");
    refused(() -> Query.histogram("a", 1, 1), "must rise");
    refused(() -> ColumnNames.numbered("x", 0, Statistic.MAX_DIMENSION + 1), "2,097,152");
    refused(() -> Query.l1Vector(ColumnNames.numbered("x", 0, 2), 0), "above 0");
  }

  private static void refused(Runnable action, String cause) {
    assertThatIllegalArgumentException().isThrownBy(action::run).withMessageContaining(cause);
  }
}
