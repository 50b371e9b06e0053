package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class PolicyTest {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("V", Column.Type.NUMBER, false),
          new Column("gappy", Column.Type.NUMBER, true),
          new Column("ward", Column.Type.TEXT, true));
  private static final Policy POLICY = Policy.of(COLUMNS, BigDecimal.ONE);

  private static Request sum(String id, String epsilon) {
    return Request.of(id, World.sum(Mechanism.divisible(), epsilon));
  }

  private static Request sumOf(String column) {
    return Request.of("r", Query.sum(column, Bounds.of(0, 1)).epsilon(Epsilon.of(1)).build());
  }

  private static World world(Policy policy) {
    World world = new World(3, 1);
    world.policies = user -> policy;
    return world;
  }

  private static String refusal(Policy policy, Request request) {
    World world = world(policy).startAll();
    Outcome.Failed failed = (Outcome.Failed) world.run(request);
    assertThat(failed.reason()).isEqualTo(Outcome.Reason.REFUSED);
    assertThat(failed.message()).contains("user-1, user-2, user-3 refused");
    assertThat(world.userStores.get(1).spent()).isZero();
    return failed.refusals().get(0).reason();
  }

  @Test
  void eachLimitIsNamed() {
    assertThat(refusal(POLICY.withMaxEpsilon(new BigDecimal("0.5")), sum("r", "0.6")))
        .contains("limit of 0.5");
    assertThat(refusal(POLICY.withMinUsers(4), sum("r", "1"))).contains("at least 4 users");
    assertThat(refusal(POLICY, sum("r", "1").withCollusion(1))).contains("at least 2, not 1");
    assertThat(refusal(POLICY, sum("r", "1.0001"))).contains("budget has 1 left");
    assertThat(refusal(POLICY, sumOf("other"))).contains("V, gappy, ward");
    assertThat(refusal(POLICY, sumOf("ward"))).contains("as text");
    assertThat(refusal(POLICY, sumOf("gappy"))).contains("skip or fill");
    assertThat(refusal(POLICY, Request.of("r", Query.noise(1, 1).epsilon(Epsilon.of(1)).build())))
        .contains("noise samples");
  }

  @Test
  void allTheOthersMeetAnyLeastCollusion() {
    World world = world(POLICY.withMinCollusion(9)).startAll();
    assertThat(world.release(sum("r", "1")).result().collusion()).isEqualTo(2);
  }

  @Test
  void queriesSubmittedTogetherFitTheBudgetExactly() {
    World world = world(POLICY).startAll();
    world.submit(sum("a", "0.1"));
    world.submit(sum("b", "0.9"));
    world.run(sum("c", "0.0001"));
    assertThat(world.outcomes)
        .hasExactlyElementsOfTypes(
            Outcome.Released.class, Outcome.Released.class, Outcome.Failed.class);
    assertThat(world.userStores.get(2).spent()).isEqualByComparingTo("1");
  }

  @Test
  void theOthersGoOnWithoutAUserWhoseLedgerFails() {
    World world = world(Policy.unrestricted());
    Spies.Write full =
        (method, arguments, write) -> {
          throw new StorageException("no room in /private/path", null);
        };
    world.userStores.set(2, Spies.onWrites(UserStore.class, UserStore.inMemory(), full));
    Release release = world.startAll().release(sum("r", "10"));
    world.assertRight(release);
    assertThat(release.refusals())
        .containsExactly(new Refusal("user-2", "its ledger cannot be read or written"));
    assertThat(world.userStores.get(1).spent()).isEqualByComparingTo("10");
  }

  @Test
  void anErrorInAUsersDataReachesNoLogAndNoOtherParty() {
    World world = world(Policy.unrestricted());
    world.data =
        user ->
            new UserData() {
              @Override
              public long rows() {
                return 1;
              }

              @Override
              public Tally tally(Statistic statistic) {
                throw new NumberFormatException("salary 98765");
              }
            };
    Outcome outcome = world.startAll().run(sum("r", "1"));
    assertThat(outcome + " " + world.log).contains("refused").doesNotContain("98765");
  }
}
