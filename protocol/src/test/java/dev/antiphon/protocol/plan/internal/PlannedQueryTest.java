package dev.antiphon.protocol.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.totals.internal.Program;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlannedQueryTest {
  private static final Epsilon ONE = Epsilon.of(1);
  private static final Bounds UNIT = Bounds.of(0, 1);

  @Test
  void thereAreAlwaysTwoContributorsOrNone() {
    assertThat(planned(Query.sum("v", UNIT), 5, 0).plan().contributors()).isEqualTo(2);
    assertThat(planned(Query.sum("v", UNIT), 5, 4).plan().contributors()).isEqualTo(5);
    assertThat(
            planned(Query.sum("v", UNIT).mechanism(Mechanism.divisible()), 5, 4)
                .plan()
                .contributors())
        .isZero();
    refused(() -> planned(Query.sum("v", UNIT), 5, 5), "from 0 to 4");
    refused(() -> planned(Query.sum("v", UNIT), 1, 0), "at least 2 users");
  }

  @Test
  void theSharesNeverAddUpToMoreThanEpsilon() {
    for (Mechanism mechanism :
        List.of(Mechanism.ring(), Mechanism.rotated(), Mechanism.divisible())) {
      Query.Builder vector = Query.vector(sums(6)).mechanism(mechanism);
      Accuracy accuracy = planned(vector, 7, 2).errors().accuracy(Loss.squared(), 10);
      assertThat(accuracy.epsilonShare().value()).isEqualTo("0.1" + "6".repeat(29));
      assertThat(accuracy.certifiedEpsilon()).isBetween(0.99, 1.0);
      assertThat(accuracy.log2Delta()).isLessThanOrEqualTo(-128 + Math.log(6) / Math.log(2));
    }
  }

  @Test
  void aRotatedHistogramDividesBothEpsilons() {
    Mechanism rotated = Mechanism.rotated(Epsilon.of(0.8), Rotation.HAAR, Calibration.TIGHT);
    PlannedQuery planned = planned(Query.histogram("v", 0, 1).mechanism(rotated), 4, 1);
    assertThat(planned.joint().orElseThrow().certificate().certifiedEpsilon())
        .isBetween(0.399, 0.4);
    assertThat(planned.plan().blocks().get(0).rotation().certifiedEpsilon()).isBetween(0.09, 0.1);
    assertThat(planned.plan().blocks().get(0).rotation().scale(0))
        .isEqualTo(
            RotationPlan.of(4, Rotation.HAAR, Calibration.TIGHT, new BigDecimal("0.1"), 1)
                .scale(0));
    assertThat(planned.plan().multiplier()).isEqualTo(4);
  }

  @Test
  void costsAreInTheDatasUnits() {
    Accuracy sum =
        planned(Query.sum("v", Bounds.of(-1, 1)), 2, 1).errors().accuracy(Loss.squared(), 10);
    assertThat(sum.optimalCost()).isCloseTo(7.672, within(0.001));
    assertThat(sum.expectedCost() / sum.optimalCost()).isBetween(1.0, 1.0005);
    assertThat(sum.localError()).isCloseTo(Math.sqrt(2 * 7.672), within(0.001));

    Accuracy mean =
        planned(Query.mean("v", Bounds.of(-1, 1)), 2, 1).errors().accuracy(Loss.squared(), 10);
    assertThat(mean.optimalCost()).isCloseTo(0.07672, within(0.00001));

    double b = Math.exp(-0.5);
    Accuracy cell =
        planned(Query.histogram("v", 0, 1), 2, 1).errors().accuracy(Loss.absolute(), 10);
    assertThat(cell.optimalCost()).isCloseTo(2 * b / (1 - b * b), within(1e-9));
    assertThat(cell.curatorError()).isCloseTo(Math.sqrt(2 * b) / (1 - b), within(1e-9));

    Accuracy l1 =
        planned(Query.l1Vector(ColumnNames.numbered("x", 1, 9), 1), 10, 5)
            .errors()
            .accuracy(Loss.squared(), 10);
    assertThat(l1.optimalCost()).isCloseTo(8, within(1e-4));
    assertThat(l1.expectedCost()).isCloseTo(16, within(1e-4));
  }

  @Test
  void aRangeThatCouldWrapIsRefusedAndTheLargestAllowedDecodes() {
    PlannedQuery planned = planned(Query.sum("v", UNIT).mechanism(Mechanism.rotated()), 1024, 1);
    refused(() -> planned.errors().checkRange(1L << 29), "could wrap");
    refused(() -> planned.errors().checkRange(Long.MAX_VALUE), "could wrap");
    long noise = planned.joint().orElseThrow().maxMagnitude();
    long rows = (1L << 29) - (noise >> 24) - 2;
    long[] worst = {1024 * ((rows << 24) + noise)};
    assertThat(
            planned
                .result(
                    worst, rows, planned.errors().accuracy(Loss.squared(), rows), Security.PASSIVE)
                .estimate()
                .value())
        .isGreaterThan(rows);
    refused(() -> planned(Query.mean("v", UNIT), 2, 1).errors().checkRange(0), "at least one row");
  }

  @Test
  void oneUsersNoiseMayWrapInASumButNotWhereItIsShown() {
    Mechanism absurd =
        Mechanism.rotated(Epsilon.of("0.999999999"), Rotation.HELMERT, Calibration.PAPER);
    assertThatCode(
            () -> planned(Query.sum("v", UNIT).mechanism(absurd), 50, 7).errors().checkRange(50))
        .doesNotThrowAnyException();
    refused(
        () -> planned(Query.noise(1, 1).mechanism(absurd), 50, 7).errors().checkRange(0),
        "could wrap");
  }

  @Test
  void whatCannotBePrivateIsRefusedWithItsReason() {
    ColumnNames names = ColumnNames.numbered("x", 1, 2);
    refused(
        () -> planned(Query.l1Vector(names, 1).mechanism(Mechanism.rotated()), 2, 1),
        "k times epsilon");
    refused(
        () -> planned(Query.count("a", "b").mechanism(Mechanism.divisible()), 2, 1),
        "ring or rotated");
    refused(() -> planned(Query.vector(sums(10_001)), 2, 1), "at least 1.0001");
    refused(
        () ->
            planned(
                Query.sum("v", UNIT)
                    .mechanism(Mechanism.rotated(ONE, Rotation.HAAR, Calibration.TIGHT)),
                2,
                1),
        "must be below epsilon");
  }

  @Test
  void aQueryFromTheNetworkIsCheckedAgain() {
    Statistic l1 = new L1Vector(ColumnNames.numbered("x", 1, 2), BigDecimal.ONE, Missing.refuse());
    refused(() -> certify(l1, 1), "no staircase to shape");
    refused(() -> certify(new Count("a", "b"), 2), "one grid point");
    refused(() -> certify(new Sum("v", UNIT), 0), "from 1 to");
  }

  private static RoundPlan certify(Statistic statistic, long narrowSteps) {
    Program program = StatisticCompiler.compile(statistic).program();
    return new RoundPlan(
        program, Price.of(ONE, null), Mechanism.ring(), List.of(narrowSteps), List.of(), 2, 1);
  }

  private static Sum[] sums(int count) {
    return IntStream.range(0, count).mapToObj(i -> new Sum("c" + i, UNIT)).toArray(Sum[]::new);
  }

  private static PlannedQuery planned(Query.Builder query, int users, int collusion) {
    return PlannedQuery.of(query.epsilon(ONE).build(), users, collusion);
  }

  private static void refused(Runnable action, String cause) {
    assertThatIllegalArgumentException().isThrownBy(action::run).withMessageContaining(cause);
  }
}
