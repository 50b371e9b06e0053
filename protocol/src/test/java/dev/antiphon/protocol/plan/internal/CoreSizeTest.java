package dev.antiphon.protocol.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CoreSizeTest {
  private static Query.Builder sum(double epsilon) {
    return Query.sum("v", Bounds.of(0, 1)).epsilon(Epsilon.of(epsilon));
  }

  @ParameterizedTest
  @CsvSource({"0.1, 8, 8", "0.5, 5, 6", "1, 4, 5", "2, 4, 4", "5, 3, 3", "10, 2, 2"})
  void moreContributorsMayNeedALongerCore(double epsilon, int forThree, int forEight) {
    Question question = Question.of(sum(epsilon).build());
    assertThat(question.periodBits(Loss.squared(), 2)).containsExactly(forThree);
    assertThat(question.periodBits(Loss.squared(), 7)).containsExactly(forEight);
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
    assertThat(Recipe.of(sum(1).build(), 3, 2).joint().orElseThrow().circuit().andGates())
        .isLessThanOrEqualTo(90);
  }

  @Test
  void aProposalThatSizesItsCoresWronglyIsRefused() {
    Question ring = Question.of(sum(1).build());
    Question divisible = Question.of(sum(1).mechanism(Mechanism.divisible()).build());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Recipe.of(ring, List.of(4, 4), 3, 2))
        .withMessageContaining("each of its cores");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Recipe.of(ring, List.of(40), 3, 2))
        .withMessageContaining("no core has 40 period bits");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Recipe.of(divisible, List.of(4), 3, 2))
        .withMessageContaining("only a lone staircase");
  }

  private static void assertPureWithin(Query.Builder builder, int collusion, double bound) {
    Query query = builder.build();
    Recipe recipe = Recipe.of(query, 1000, collusion);
    Accuracy accuracy = recipe.accuracy(query.loss(), 1);
    assertThat(recipe.joint().orElseThrow().ratioNumerator()).isPositive();
    assertThat(accuracy.expectedCost() / accuracy.optimalCost()).isBetween(1 - 1e-9, bound);
    assertThat(accuracy.certifiedEpsilon()).isLessThanOrEqualTo(query.epsilon().doubleValue());
    assertThat(accuracy.log2Delta()).isEqualTo(-128);
  }
}
