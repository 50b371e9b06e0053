package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.round.internal.server.ServerSession;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The two accounts, through whole rounds. */
class GaussianLedgerTest {
  private static final Delta DELTA = Delta.of("1e-6");
  private static final Policy PLAIN =
      Policy.of(List.of(new Column("v", Column.Type.NUMBER, false)), BigDecimal.valueOf(4));
  private static final Policy SPLIT = PLAIN.withGaussianBudget(BigDecimal.valueOf(3), DELTA);

  private final World world = new World(2, 1);
  private final UserStore store = world.userStores.get(1);
  private int rounds;

  @Test
  void aPartOfThreePaysForSevenQueriesAndLeavesOneForPureOnes() {
    use(SPLIT);
    assertThat(refusal(pure("1.5"))).contains("has 1 left for queries with no delta");
    for (int i = 0; i < 7; i++) {
      Result result = world.release(gaussian("1", "1e-6")).result();
      assertThat(result.estimate().value()).isCloseTo(24, within(25.0));
      assertThat(SPLIT.balance(store).spent()).isEqualByComparingTo("3");
    }
    assertThat(refusal(gaussian("1", "1e-6"))).contains("the query costs a mu of 0.236704");
    world.release(pure("1"));
    assertThat(refusal(pure("0.001"))).contains("has 0 left");
    assertThat(SPLIT.balance(store).gaussian().spentMuSquared())
        .isEqualByComparingTo(new BigDecimal("0.236704").pow(2).multiply(BigDecimal.valueOf(7)));
  }

  @Test
  void aPolicyWithNoPartAnswersNoGaussianQuery() {
    use(PLAIN);
    assertThat(refusal(gaussian("1", "1e-6"))).contains("sets no budget aside");
    assertThat(PLAIN.balance(store).spent()).isZero();
  }

  @Test
  void aPartMustFitBesideThePureSpending() {
    use(PLAIN);
    world.release(pure("2"));
    use(SPLIT);
    assertThat(refusal(gaussian("1", "1e-6"))).contains("does not fit in the 2");
    assertThat(store.gaussianAccounts()).isEmpty();
  }

  @Test
  void aFixedPartNeitherGrowsNorComesBackAndAFurtherOneAddsItsDelta() {
    use(PLAIN.withGaussianBudget(BigDecimal.valueOf(2), DELTA));
    world.release(gaussian("1", "1e-6"));
    use(SPLIT);
    assertThat(refusal(gaussian("1", "1e-6"))).contains("open account 2");
    use(PLAIN);
    assertThat(refusal(pure("3"))).contains("has 2 left");
    Policy further = PLAIN.withGaussianBudget(BigDecimal.ONE, DELTA, 2);
    use(further);
    world.release(gaussian("1", "1e-6"));
    assertThat(further.balance(store).spent()).isEqualByComparingTo("3");
    assertThat(further.balance(store).delta()).isEqualByComparingTo("2e-6");
  }

  @Test
  void aQueryIsJudgedByItsMuAtTheUsersOwnDelta() {
    use(SPLIT.withMaxEpsilon(BigDecimal.ONE));
    assertThat(refusal(gaussian("0.9", "0.01"))).contains("is above its limit of 1");
    assertThat(world.release(gaussian("1.2", "1e-12")).result().mu().value())
        .isLessThan(new BigDecimal("0.2367"));
  }

  /** The server repeats an active attempt, and has each one opened by other holders. */
  @ParameterizedTest
  @CsvSource({"1, 1", "3, 3", "9, 7"})
  void everyReportThatMayBeReadIsPaidForInMuSquared(int maxCharges, int reports) {
    World three = new World(3, 2);
    three.policies = user -> SPLIT.withMinCollusion(0).withSecurity(Security.ACTIVE);
    ScriptedServer server = new ScriptedServer(three.startAll());
    Request request =
        gaussian("1", "1e-6")
            .withSecurity(Security.ACTIVE)
            .withCollusion(0)
            .withMaxCharges(maxCharges);
    for (int attempt = 0; attempt < reports + 1; attempt++) {
      ServerSession session = server.attempt(request);
      three.runFor(1000);
      server.send(session, new Message.AllReady());
    }
    assertThat(server.heard)
        .filteredOn(one -> one.from().number() == 3 && one.message() instanceof Message.Report)
        .hasSize(reports);
    assertThat(three.userStores.get(3).gaussianAccounts().get(0).spentMuSquared())
        .isEqualByComparingTo(
            request.query().mu().orElseThrow().squared().multiply(BigDecimal.valueOf(reports)));
  }

  private void use(Policy policy) {
    world.policies = user -> policy;
    world.kill(1);
    world.kill(2);
    world.startAll();
  }

  private String refusal(Request request) {
    return ((Outcome.Failed) world.run(request)).message();
  }

  private Request pure(String epsilon) {
    return Request.of("r" + rounds++, World.sum(Mechanism.divisible(), epsilon));
  }

  private Request gaussian(String epsilon, String delta) {
    return Request.of(
        "r" + rounds++,
        Query.sum("v", Bounds.of(0, 1))
            .epsilon(Epsilon.of(epsilon))
            .delta(Delta.of(delta))
            .build());
  }
}
