package dev.antiphon.protocol.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.totals.internal.Program;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoiseShapeTest {
  private static Query.Builder sum(double epsilon) {
    return Query.sum("v", Bounds.of(0, 1)).epsilon(Epsilon.of(epsilon));
  }

  @ParameterizedTest
  @CsvSource({"0.1, 8, 8", "0.5, 5, 6", "1, 4, 5", "2, 4, 4", "5, 3, 3", "10, 2, 2"})
  void moreContributorsMayNeedALongerCore(double epsilon, int forThree, int forEight) {
    NoiseShape shape = shape(sum(epsilon).build());
    assertThat(shape.periodBits(3, 2)).containsExactly(forThree);
    assertThat(shape.periodBits(8, 7)).containsExactly(forEight);
  }

  @Test
  void theNoiseIsPureAndNearTheOptimumAtEveryEpsilon() {
    for (double epsilon = 0.0001; epsilon <= 30; epsilon *= 1.7) {
      for (int collusion : new int[] {1, 7, 999}) {
        assertPureWithin(sum(epsilon), collusion, 1.0005);
      }
      if (epsilon > 0.05 && epsilon <= 20) {
        assertPureWithin(Query.count("a", "b").epsilon(Epsilon.of(epsilon)), 2, 1.0005);
        for (int power : new int[] {1, 3, 4}) {
          assertPureWithin(sum(epsilon).loss(Loss.power(power)), 2, 1.001);
        }
      }
    }
  }

  @Test
  void aSampleAmongThreeTakesAtMostNinetyGates() {
    assertThat(PlannedQuery.of(sum(1).build(), 3, 2).joint().orElseThrow().circuit().andGates())
        .isLessThanOrEqualTo(90);
  }

  @Test
  void aProposalThatSizesItsCoresWronglyIsRefused() {
    Query ring = sum(1).build();
    Query divisible = sum(1).mechanism(Mechanism.divisible()).build();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> certify(ring, List.of(4, 4)))
        .withMessageContaining("each of its cores");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> certify(ring, List.of(40)))
        .withMessageContaining("no core has 40 period bits");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> certify(divisible, List.of(4)))
        .withMessageContaining("only a lone staircase");
  }

  private static void assertPureWithin(Query.Builder builder, int collusion, double bound) {
    Query query = builder.build();
    PlannedQuery planned = PlannedQuery.of(query, 1000, collusion);
    Accuracy accuracy = planned.errors().accuracy(query.loss(), 1);
    assertThat(planned.joint().orElseThrow().ratioNumerator()).isPositive();
    assertThat(accuracy.expectedCost() / accuracy.optimalCost()).isBetween(1 - 1e-9, bound);
    assertThat(accuracy.certifiedEpsilon()).isLessThanOrEqualTo(query.epsilon().doubleValue());
    assertThat(accuracy.pure()).isTrue();
  }

  private static NoiseShape shape(Query query) {
    return new NoiseShape(query, StatisticCompiler.compile(query.statistic()));
  }

  private static RoundPlan certify(Query query, List<Integer> periodBits) {
    Program program = StatisticCompiler.compile(query.statistic()).program();
    return new RoundPlan(
        program,
        Price.of(query.epsilon(), null),
        query.mechanism(),
        shape(query).shaped().narrowSteps(),
        periodBits,
        3,
        2);
  }
}
