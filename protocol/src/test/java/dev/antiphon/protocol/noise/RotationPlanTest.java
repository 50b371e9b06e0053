package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RotationPlanTest {
  private static final BigDecimal GAP = new BigDecimal("0.01");

  @ParameterizedTest
  @EnumSource(Rotation.class)
  void tightSpendsTheWholeGapAndPaperSpendsLess(Rotation rotation) {
    for (int users : new int[] {2, 3, 7, 64, 1001, 10_000}) {
      RotationPlan tight = RotationPlan.of(users, rotation, Calibration.TIGHT, GAP, 24);
      RotationPlan paper = RotationPlan.of(users, rotation, Calibration.PAPER, GAP, 24);
      assertThat(tight.certifiedEpsilon()).isLessThan(0.01).isCloseTo(0.01, withinPercentage(1e-4));
      assertThat(paper.certifiedEpsilon())
          .isCloseTo(0.01 * tight.lambda() / (users - 1), withinPercentage(1e-4));
    }
  }

  @Test
  void scalesGrowUntilACoarseGridPasses() {
    for (int users = 2; users <= 40; users++) {
      for (String gap : List.of("1e-34", "0.01", "29.9")) {
        RotationPlan plan =
            RotationPlan.of(users, Rotation.HAAR, Calibration.TIGHT, new BigDecimal(gap), 1);
        assertThat(plan.certifiedEpsilon()).isPositive().isLessThan(Double.parseDouble(gap));
      }
    }
  }

  @Test
  void twoUsersGetThePapersLaplace() {
    // U_2 has scale sensitivity / gap, and Z_1 holds U_2 / sqrt(2). A unit is half a point.
    RotationPlan plan = RotationPlan.of(2, Rotation.HAAR, Calibration.PAPER, GAP, 24);
    assertThat(plan.userStandardDeviation(0) / 0x1p25).isCloseTo(100, withinPercentage(1e-6));
  }

  @Test
  void theScalesNeverChange() {
    RotationPlan plan = RotationPlan.of(5, Rotation.HAAR, Calibration.TIGHT, GAP, 24);
    assertThat(IntStream.range(0, 4).mapToLong(node -> plan.scale(node).longValueExact()).toArray())
        .containsExactly(13604730606L, 10140367484L, 8781815845L, 8781815845L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-0.1", "1e-999999999", "31"})
  void refusesAGapOutOfRange(BigDecimal gap) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RotationPlan.of(3, Rotation.HAAR, Calibration.TIGHT, gap, 24))
        .withMessageContaining("epsilon0 must be below epsilon");
  }
}
