package dev.antiphon.protocol.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
  private static final Sum SUM = new Sum("v", Bounds.of(0, 100));
  private final Planner planner = Planner.of(10, 5, 1000);

  @Test
  void comparesEveryMechanismThatCouldAnswer() {
    List<Forecast> sums = planner.compare(Query.of(SUM).epsilon(Epsilon.of(5)).build());
    assertThat(sums)
        .extracting(each -> each.query().mechanism().name())
        .containsExactly("ring", "rotated", "divisible");
    assertThat(sums).extracting(each -> each.accuracy().expectedCost()).isSorted();
    assertThat(sums.get(2).accuracy().expectedCost()).isCloseTo(2 * 2 * 20 * 20, within(0.01));
    assertThat(sums.get(2).andGates()).isZero();
    assertThat(planner.compare(Query.count("a", "b").epsilon(Epsilon.of(1)).build())).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 250, 40_000})
  void findsAnEpsilonThatIsJustEnough(double wanted) {
    for (Mechanism mechanism : List.of(Mechanism.ring(), Mechanism.rotated())) {
      Epsilon found = planner.epsilonFor(SUM, mechanism, Loss.squared(), wanted);
      assertThat(error95(found.doubleValue(), mechanism)).isLessThanOrEqualTo(wanted);
      assertThat(error95(found.doubleValue() * 0.98, mechanism)).isGreaterThan(wanted);
    }
  }

  @Test
  void theSearchStaysWithinTheStatedRange() {
    Statistic histogram = new CategoryHistogram("a", List.of("b"));
    assertThat(planner.epsilonFor(histogram, Mechanism.ring(), Loss.squared(), 1e9))
        .isEqualTo(Epsilon.of("0.0002"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> planner.epsilonFor(SUM, Mechanism.ring(), Loss.squared(), 1e-9))
        .withMessageContaining("even epsilon 30");
  }

  @Test
  void aForecastIsTheIntervalThatARoundGives() {
    for (Query.Builder builder :
        List.of(Query.of(SUM), Query.mean("v", SUM.bounds()), Query.count("a", "b"))) {
      Query query = builder.epsilon(Epsilon.of(1)).build();
      Forecast forecast = planner.forecast(query);
      Estimate estimate =
          PlannedQuery.of(query, 10, 5)
              .result(new long[1], 1000, forecast.accuracy(), Security.PASSIVE)
              .estimate();
      assertThat(estimate.high() - estimate.value()).isCloseTo(forecast.error95(), within(1e-9));
    }
  }

  @Test
  void rotatedNoiseAddsUpToItsSumAndRingNoiseWraps() {
    Query.Builder noise = Query.noise(1, 1 << 24).epsilon(Epsilon.of(1));
    long[][] wrapping = {{Long.MAX_VALUE}, {Long.MAX_VALUE - 2}};
    assertThat(NoiseDecoder.of(noise.build(), 2).sum(wrapping, 0)).isEqualTo(-3.5);

    NoiseDecoder rotated = NoiseDecoder.of(noise.mechanism(Mechanism.rotated()).build(), 2);
    assertThat(rotated.sum(new long[][] {{96}, {-104}}, 0))
        .isEqualTo(-3.5)
        .isEqualTo(rotated.realValue(96) + rotated.realValue(-104));
  }

  private double error95(double epsilon, Mechanism mechanism) {
    return planner
        .forecast(Query.of(SUM).epsilon(Epsilon.of(epsilon)).mechanism(mechanism).build())
        .error95();
  }
}
