package dev.antiphon.protocol.fit.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded. A fit that cannot be trusted says why, and shows no effect. */
class FitWarningsTest {
  static Stream<Arguments> troubles() {
    return Stream.of(
        trouble("Too few rows", Family.LOGISTIC, cohort -> cohort.people = 200),
        trouble("Too few rows", Family.HAZARDS, cohort -> cohort.people = 0),
        trouble("Separation: the terms", Family.LOGISTIC, cohort -> cohort.slopes[0] = 20),
        trouble("Separation: the rows of armb", Family.LOGISTIC, cohort -> cohort.slopes[2] = -30),
        trouble("Separation: the rows of armb", Family.POISSON, cohort -> cohort.slopes[2] = -30),
        trouble("age and dose", Family.LINEAR, cohort -> cohort.doseIsAge = true));
  }

  @ParameterizedTest
  @MethodSource("troubles")
  void itWarns(String words, Cohort cohort) {
    Random random = new Random(1);

    ModelFit fit = IdealFit.of(cohort.query(1), cohort.draw(random), random);

    assertThat(fit.warnings()).anyMatch(warning -> warning.contains(words));
    assertThat(fit.coefficients()).allMatch(one -> one.low() <= 0 && one.high() >= 0);
    assertThat(fit.coefficient("armb").standardError()).isGreaterThan(1);
  }

  /** Scores that no radius holds, and scores that never shrink, as a cheating user could report. */
  @ParameterizedTest
  @CsvSource({"21, Heavy clipping", "0, No convergence"})
  void itWarnsOfTotalsThatDoNotSettle(int total, String words) {
    Cohort cohort = new Cohort(Family.LOGISTIC);
    Random random = new Random(2);
    int[] rounds = {0};

    ModelFit fit =
        IdealFit.of(
            cohort.query(1),
            cohort.draw(random),
            random,
            totals ->
                totals[total] += (total == 0 && ++rounds[0] % 2 == 0 ? -300 : 300) * Grid.POINTS);

    assertThat(fit.warnings()).anyMatch(warning -> warning.contains(words));
  }

  private static Arguments trouble(String words, Family family, Consumer<Cohort> change) {
    Cohort cohort = new Cohort(family);
    change.accept(cohort);
    return Arguments.of(words, cohort);
  }
}
