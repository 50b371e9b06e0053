package dev.antiphon.protocol.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.query.UserData;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded, with 4,000 rounds a case. At a true coverage of 95% the standard error is 0.34%, and the
 * threshold of 93.3% is five of them away; noise half as wide again as planned falls far below it.
 */
class CoverageTest {
  private static final int ROUNDS = 4000;
  private static final double THRESHOLD = 0.933;
  private static final Bounds BOUNDS = Bounds.of(-10, 30);

  /** Three users, each with 100 rows of (-20, 1, red), (25, gap, blue) and (7, 29, green). */
  private static final List<UserData> DATA =
      Collections.nCopies(
          3,
          UserData.builder()
              .numbers("v", repeat(-20, 25, 7))
              .numbersWithGaps("g", repeat(1, Double.NaN, 29))
              .text(
                  "c",
                  IntStream.range(0, 300)
                      .mapToObj(i -> List.of("red", "blue", "green").get(i % 3))
                      .toArray(String[]::new))
              .build());

  record Case(Query.Builder query, double... truth) {
    Query at(String epsilon) {
      return query.epsilon(Epsilon.of(epsilon)).build();
    }

    @Override
    public String toString() {
      return at("1").toJson();
    }
  }

  static Stream<Case> additiveCases() {
    return Stream.of(
        new Case(Query.sum("v", BOUNDS), 6600),
        new Case(Query.sum("v", BOUNDS).mechanism(Mechanism.rotated()), 6600),
        new Case(Query.sum("v", BOUNDS).mechanism(Mechanism.divisible()), 6600),
        new Case(Query.sum("v", Bounds.of(-30, -15)), -15_000),
        new Case(Query.sum("g", Bounds.of(5, 30), Missing.skip()), 10_200),
        new Case(Query.mean("v", BOUNDS), 22 / 3.0),
        new Case(Query.mean("g", BOUNDS, Missing.fill(3)), 11),
        new Case(Query.count("c", "red"), 300),
        new Case(Query.histogram("c", List.of("red")).mechanism(Mechanism.rotated()), 300, 600),
        new Case(Query.histogram("v", 0, 10, 20), 300, 0, 600),
        new Case(
            Query.vector(new Sum("g", Bounds.of(0, 1), Missing.skip()), new Sum("v", BOUNDS)),
            600,
            6600),
        new Case(Query.l1Vector(ColumnNames.of(List.of("v")), 10), 2100));
  }

  @ParameterizedTest
  @MethodSource("additiveCases")
  void intervalsCoverAndTheErrorIsAsStated(Case example) {
    ClearRounds rounds = new ClearRounds(example.at("0.5"), DATA, 1);
    List<Result> results = draw(rounds, 1);
    for (int i = 0; i < example.truth.length; i++) {
      assertThat(coverage(results, i, example.truth[i])).isBetween(THRESHOLD, 0.975);
    }
    int last = example.truth.length - 1;
    double variance =
        results.stream()
            .mapToDouble(
                result -> Math.pow(result.estimates().get(last).value() - example.truth[last], 2))
            .average()
            .orElseThrow();
    // Laplace's kurtosis of 6 gives a standard error of 3.5%.
    assertThat(variance).isCloseTo(results.get(0).accuracy().expectedCost(), withinPercentage(18));
    assertThat(coverage(draw(rounds, 1.5), 0, example.truth[0])).isLessThan(THRESHOLD);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring", "rotated", "divisible"})
  void aMeanThatSkipsGapsIsCoveredAtAnyEpsilon(String name) {
    Mechanism mechanism =
        Map.of("ring", Mechanism.ring(), "rotated", Mechanism.rotated())
            .getOrDefault(name, Mechanism.divisible());
    Case mean = new Case(Query.mean("g", BOUNDS, Missing.skip()).mechanism(mechanism));
    for (String epsilon : List.of("0.01", "1")) {
      assertThat(coverage(draw(new ClearRounds(mean.at(epsilon), DATA, 1), 1), 0, 15))
          .isGreaterThan(THRESHOLD);
    }
    assertThat(coverage(draw(new ClearRounds(mean.at("1"), DATA, 1), 2.5), 0, 15))
        .isLessThan(THRESHOLD);
  }

  /** Every user's half step rounds up, which together is far more than the noise at epsilon 30. */
  @Test
  void intervalsCoverTheUsersRounding() {
    List<UserData> halves = Collections.nCopies(4000, UserData.of("v", 0.5));
    Query query = new Case(Query.sum("v", Bounds.of(0, 1 << 24))).at("30");
    List<Result> results = draw(new ClearRounds(query, halves, 1), 1);
    assertThat(results.get(0).estimate().value()).isGreaterThan(3000);
    assertThat(coverage(results, 0, 2000)).isGreaterThan(THRESHOLD);
  }

  @Test
  void anIntervalSurvivesAnOffsetThatDwarfsTheNoise() {
    BigDecimal min = new BigDecimal("100000000000000000000001");
    Query query = new Case(Query.sum("v", new Bounds(min, min.add(BigDecimal.ONE)))).at("1");
    Estimate estimate = new ClearRounds(query, DATA, 1).next(1).estimate();
    assertThat(min.multiply(BigDecimal.valueOf(900)))
        .isBetween(new BigDecimal(estimate.low()), new BigDecimal(estimate.high()));
  }

  /** Each frequency has a standard error under 0.8%. */
  @Test
  void aCountHasTwoSidedGeometricNoise() {
    List<Result> results =
        draw(new ClearRounds(new Case(Query.count("c", "red")).at("1"), DATA, 1), 1);
    assertThat(results).allMatch(result -> result.estimate().value() % 1 == 0);
    for (int noise = -2; noise <= 2; noise++) {
      double value = 300 + noise;
      long seen = results.stream().filter(result -> result.estimate().value() == value).count();
      assertThat((double) seen / ROUNDS)
          .isCloseTo(Math.tanh(0.5) * Math.exp(-Math.abs(noise)), within(0.03));
    }
  }

  private static List<Result> draw(ClearRounds rounds, double scale) {
    return Stream.generate(() -> rounds.next(scale)).limit(ROUNDS).toList();
  }

  private static double coverage(List<Result> results, int coordinate, double truth) {
    return results.stream()
        .map(result -> result.estimates().get(coordinate))
        .mapToInt(estimate -> estimate.low() <= truth && truth <= estimate.high() ? 1 : 0)
        .average()
        .orElseThrow();
  }

  private static double[] repeat(double... pattern) {
    return IntStream.range(0, 300).mapToDouble(i -> pattern[i % pattern.length]).toArray();
  }
}
