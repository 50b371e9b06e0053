package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Rounds that cannot fit the 1 GB heap in which the tests run. */
class HeapLimitTest {
  private static final Query SUM = World.sum(Mechanism.divisible(), "10");

  @Test
  void oneProcessRefusesTooManyUsersOrCellsAndNamesTheHeap() {
    Query wide =
        Query.l1Vector(ColumnNames.numbered("x", 1, 2_000_000), 1).epsilon(Epsilon.of(1)).build();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Planner.of(100_000, 7, 100_000).requireHeap())
        .withMessageMatching(".*-Xmx\\d+m.*");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Planner.of(50, 7, 50).requireHeap(wide, Security.PASSIVE))
        .withMessageMatching(".*-Xmx\\d+m.*");
    Planner.of(1000, 7, 1000).requireHeap(SUM, Security.PASSIVE);
  }

  @Test
  void theSharesOfActiveSecurityAreCounted() {
    Query ring = World.sum(Mechanism.ring(), "1");
    Planner crowd = Planner.of(60, 59, 60);
    crowd.requireHeap(ring, Security.PASSIVE);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> crowd.requireHeap(ring, Security.ACTIVE))
        .withMessageMatching(".*-Xmx\\d+m.*");
  }

  @Test
  void aUserRefusesBeforeItPaysAndLivesOn() {
    World world = new World(2, 1);
    world.policies = user -> Policy.unrestricted().withRowCap(100_000_000);
    world.startAll();
    Expression count =
        new Expression(Operator.AGGREGATE, "COUNT", List.of(Expression.ONE, Expression.TRUE));
    Select people =
        new Select(
            List.of(ColumnSchema.of(new Column("v", Column.Type.TEXT, false))),
            List.of(new Select.Output("n", count)),
            Expression.TRUE,
            List.of(),
            Expression.TRUE,
            List.of(),
            1,
            new PrivacyUnit("v", 1),
            256);
    Outcome outcome =
        world.run(Request.of("people", Query.of(people).epsilon(Epsilon.of(1)).build()));
    assertThat(((Outcome.Failed) outcome).message()).contains("needs a heap of", "-Xmx");
    assertThat(world.userStores.get(1).spent()).isZero();
    world.assertRight(world.release(Request.of("small", SUM)));
  }
}
