package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.node.Federation;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.UserData;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Formulas, from their text to their fit. The names of the coefficients are those that R gives. */
class FormulaTest {
  private static final int ROWS = 3000;

  private static SqlQuery declared(Formula formula) {
    return SqlQuery.of(formula, Epsilon.of(30))
        .withDelta(Delta.of("0.001"))
        .withBounds("y", Bounds.of(-20, 60))
        .withBounds("x", Bounds.of(0, 10))
        .withBounds("t", Bounds.of(0, 4))
        .withBounds("n", Bounds.of(0, 60))
        .withKeys("g", List.of("a", "b", "c"))
        .withKeys("e", List.of("0", "1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      y ~ x*g                 | linear model y ~ x + g + x:g
      y ~ g:x + t + 0         | linear model y ~ t + g:x - 1
      y ~ (x + g + t)^2 - x:t | linear model y ~ x + g + t + x:g + g:t
      y ~ x + X + 1           | linear model y ~ x
      `y` ~ I(x*x) + factor(e) | linear model y ~ I(x * x) + factor(e)
      y ~ 1                   | linear model y ~ 1
      Surv(t, e) ~ x          | proportional hazards Surv(t, e) ~ x, for the event e = 1
      """)
  void termsAreExpandedAsInR(String text, String title) {
    SqlQuery sql = declared(Formula.model(text));

    assertThat(sql.compile().statistic()).hasToString(title);
    assertThat(SqlQuery.fromJson(sql.toJson()).compile()).isEqualTo(sql.compile());
    assertThat(Query.fromJson(sql.compile().toJson())).isEqualTo(sql.compile());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      y x                | column 3 of the formula, at "x": a formula has one response
      y ~ x +            | column 8 of the formula, at its end: a column
      y ~ x + t^2        | column 9 of the formula, at "t^2": ^ does not raise
      y ~ x / t          | column 7 of the formula, at "/ t": terms are joined by
      y ~ .              | column 5 of the formula, at ".": name each term
      y ~ x + y          | column 9 of the formula, at "y": the response cannot
      y ~ x + I(t -- 1)  | a bracket or a quote is not closed, or there is a comment
      y ~ x + z          | column 9 of the formula, at "z": z needs bounds, or keys
      y ~ I(x + AVG(t))  | column 11 of the formula, at "AVG(t))": a formula is about single rows
      y ~ I(g + 1)       | mixed types
      y ~ strata(g)      | column 5 of the formula, at "strata(g)": strata(...) cannot stand here
      y ~ x + offset(t)  | only a Poisson model takes an offset
      Surv(t, g) ~ x     | column 9 of the formula, at "g) ~ x": g must have two keys
      Surv(t, e) ~ x - 1 | always has its baseline
      """)
  void aBadFormulaIsRefusedWithItsPlace(String text, String words) {
    assertThatThrownBy(() -> declared(Formula.model(text)).compile())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(words);
  }

  @Test
  void aFilterStaysAFilterAndAModelNeedsADelta() {
    Formula formula = Formula.model("y ~ x");

    assertThatThrownBy(() -> formula.withWhere("x > 1) GROUP BY (g"))
        .hasMessageContaining("in the filter");
    String tiny =
        IntStream.range(1, 9)
            .mapToObj(i -> "I(x * " + i + "e-14)")
            .collect(Collectors.joining(":"));
    assertThatThrownBy(() -> declared(Formula.model("y ~ " + tiny)).compile())
        .hasMessageContaining("too narrow");
    assertThatThrownBy(() -> declared(formula.withWhere("x > 1 AND t")).compile())
        .hasMessageContaining("column 11 of the filter");
    assertThatThrownBy(() -> declared(formula).withDelta(null).compile())
        .hasMessageContaining("a model needs Gaussian noise");
    assertThatThrownBy(() -> formula.withFamily(Family.HAZARDS))
        .hasMessageContaining("Surv(time, event)");
  }

  /**
   * The rows are seeded, and at this epsilon each margin leaves the noise ten deviations or more.
   */
  @Test
  void coefficientsComeInTheDatasUnits() {
    try (Federation federation = Federation.start(List.of(rows(1), rows(2)))) {
      BiConsumer<Formula, Map<String, Double>> check =
          (formula, truth) -> {
            ModelFit fit = federation.run(declared(formula).compile()).result().fit();
            assertThat(fit.warnings()).isEmpty();
            assertThat(fit.coefficients())
                .extracting(ModelFit.Coefficient::term)
                .containsExactlyElementsOf(truth.keySet());
            assertThat(fit.coefficients())
                .allSatisfy(
                    one ->
                        assertThat(one.estimate())
                            .isCloseTo(truth.get(one.term()), within(5 * one.standardError())));
            assertThat(fit.coefficients()).allMatch(one -> one.standardError() < 0.15);
          };

      check.accept(
          Formula.model("y ~ x * g"), ordered("(Intercept)=3 x=2 gb=5 gc=0 x:gb=0 x:gc=-1"));
      check.accept(
          Formula.model("y ~ g + g:x - 1").withWhere("x < 9"),
          ordered("ga=3 gb=8 gc=3 ga:x=2 gb:x=2 gc:x=1"));
      check.accept(
          Formula.model("n ~ x + offset(log(t))").withFamily(Family.POISSON),
          ordered("(Intercept)=0.5 x=0.1"));
      ModelFit hazards =
          federation
              .run(
                  declared(
                          Formula.model(
                                  "Surv(t, I(CASE WHEN e > 0 THEN 1 ELSE 0 END)) ~ I(g = 'b')")
                              .withPieces(2))
                      .compile())
              .result()
              .fit();
      assertThat(hazards.coefficients())
          .extracting(ModelFit.Coefficient::estimate)
          .zipSatisfy(
              List.of(Math.log(0.3), Math.log(0.3), Math.log(2)),
              (found, truth) -> assertThat(found).isCloseTo(truth, within(0.12)));
      assertThat(hazards.coefficient("I(g = 'b')TRUE").ratio()).isCloseTo(2, within(0.25));
    }
  }

  @Test
  void curvesFollowTheirGroupsAndCensorBeyondTheLastTime() {
    Formula curves =
        Formula.curves("Surv(t, e) ~ g")
            .withTimes(List.of(new BigDecimal("0.5"), BigDecimal.ONE, new BigDecimal(2)));
    try (Federation federation = Federation.start(List.of(rows(1), rows(2)))) {
      ResultTable table =
          federation.run(declared(curves).withDelta(null).compile()).result().table();

      assertThat(table.columns()).containsExactly("g", "time", "at risk", "events", "survival");
      assertThat(table.rows()).hasSize(9);
      for (int row = 0; row < 9; row++) {
        double hazard = table.cell(row, "g").value().equals("b") ? 0.6 : 0.3;
        assertThat(table.cell(row, "survival").number())
            .isCloseTo(Math.exp(-hazard * table.cell(row, "time").number()), within(0.035));
      }
    }
  }

  /**
   * Of 1,000 rows, 100 end in the event and 400 are censored at exactly the end of the first year.
   */
  @Test
  void aRowThatIsCensoredAtAnIntervalsEndWasAtRiskThroughIt() {
    UserData half =
        UserData.builder()
            .numbers("t", IntStream.range(0, 500).mapToDouble(i -> i < 250 ? 1 : 3).toArray())
            .numbers("e", IntStream.range(0, 500).mapToDouble(i -> i < 50 ? 1 : 0).toArray())
            .build();
    try (Federation federation = Federation.start(List.of(half, half))) {
      Query query =
          declared(Formula.curves("Surv(t, e) ~ 1").withPieces(4)).withDelta(null).compile();

      assertThat(federation.run(query).result().table().cell(0, "survival").number())
          .isCloseTo(0.9, within(0.005));
    }
  }

  private static Map<String, Double> ordered(String pairs) {
    Map<String, Double> truth = new LinkedHashMap<>();
    Stream.of(pairs.split(" "))
        .forEach(pair -> truth.put(pair.split("=")[0], Double.valueOf(pair.split("=")[1])));
    return truth;
  }

  /** One row in fifty has a gap in x, and an outcome that would spoil the fit if it counted. */
  private static UserData rows(int seed) {
    Random random = new Random(seed);
    double[][] cells = new double[5][ROWS];
    String[] groups = new String[ROWS];
    for (int i = 0; i < ROWS; i++) {
      int group = random.nextInt(3);
      double x = random.nextInt(101) / 10.0;
      double death = -Math.log(random.nextDouble()) / (group == 1 ? 0.6 : 0.3);
      double time = Math.ceil(1000 * Math.min(death, 1 + 3 * random.nextDouble())) / 1000;
      double mean = time * Math.exp(0.5 + 0.1 * x);
      groups[i] = "abc".substring(group, group + 1);
      cells[0][i] =
          i % 50 == 0
              ? 60
              : Math.rint(
                      100
                          * (3
                              + (group == 2 ? 1 : 2) * x
                              + (group == 1 ? 5 : 0)
                              + random.nextGaussian()))
                  / 100;
      cells[1][i] = i % 50 == 0 ? Double.NaN : x;
      cells[2][i] = time;
      cells[3][i] = death <= time ? 1 : 0;
      cells[4][i] =
          IntStream.range(0, 200).filter(trial -> random.nextDouble() < mean / 200).count();
    }
    return UserData.builder()
        .numbers("y", cells[0])
        .numbersWithGaps("x", cells[1])
        .numbers("t", cells[2])
        .numbers("e", cells[3])
        .numbers("n", cells[4])
        .text("g", groups)
        .build();
  }
}
