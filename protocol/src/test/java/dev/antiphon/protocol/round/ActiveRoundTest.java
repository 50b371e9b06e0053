package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.CheatingServer.Call;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Active rounds under the real server: the mode, the charges, and a failed check. */
class ActiveRoundTest {
  private static final Request PASSIVE = Request.of("r", World.sum(Mechanism.divisible(), "10"));
  private static final Request ACTIVE = PASSIVE.withSecurity(Security.ACTIVE);

  private final World world = new World(3, 1);

  /** Lets every report of an attempt leave, and then makes the round fail. */
  private void failAfterTheReports(Request request) {
    world.passes = (from, packet) -> !World.isKeyShare(from, packet);
    assertThat(world.run(request.withMinUsers(3))).isInstanceOf(Outcome.Failed.class);
    world.passes = (from, packet) -> true;
  }

  private List<Integer> spent() {
    return world.userStores.stream().skip(1).map(store -> store.spent().intValueExact()).toList();
  }

  private String failure(Request request) {
    return ((Outcome.Failed) world.run(request)).message();
  }

  @Test
  void eachMechanismGivesAReleaseThatStatesItsMode() {
    world.startAll();
    for (Mechanism mechanism :
        List.of(Mechanism.ring(), Mechanism.rotated(), Mechanism.divisible())) {
      Release release =
          world.release(
              Request.of(mechanism.name(), World.sum(mechanism, "10"))
                  .withCollusion(1)
                  .withSecurity(Security.ACTIVE));
      world.assertRight(release);
      assertThat(release.toJson()).contains("\"security\":\"active\"");
      assertThat(Release.fromJson(release.toJson())).isEqualTo(release);
      assertThat(release.result().guarantee()).contains("cheat", "policy requires active");
    }
    assertThat(world.userStores.get(1).entry("ring").orElseThrow().security())
        .isEqualTo(Security.ACTIVE);
  }

  @Test
  void aPolicyThatRequiresActiveRefusesAPassiveRound() {
    world.policies = user -> Policy.unrestricted().withSecurity(Security.ACTIVE);
    world.startAll();
    assertThat(failure(PASSIVE)).contains("its policy requires active security");
    assertThat(spent()).containsOnly(0);
    world.assertRight(world.release(ACTIVE));
  }

  @Test
  void anIdKeepsItsMode() {
    world.startAll();
    failAfterTheReports(ACTIVE);
    assertThat(failure(PASSIVE)).contains("in another mode");
    world.release(ACTIVE);
    assertThatThrownBy(() -> world.submit(PASSIVE)).hasMessageContaining("in another mode");
  }

  @Test
  void aRetryIsFreeWhenEveryReportNeededItsUsersOwnShare() {
    world.startAll();
    failAfterTheReports(ACTIVE);
    world.assertRight(world.release(ACTIVE));
    assertThat(spent()).containsOnly(10);
  }

  @Test
  void aSecondChargeIsMadeOnlyWhenAskedForAndApprovedAgain() {
    List<Inquiry> approved = new ArrayList<>();
    world.owners =
        user ->
            new DataOwner() {
              @Override
              public boolean useConsent(Inquiry inquiry) {
                return user != 1 || approved.add(inquiry);
              }
            };
    world.startAll();
    Request request = ACTIVE.withCollusion(1);
    failAfterTheReports(request);
    assertThat(failure(request)).contains("under the id r, and allow it 2 charges");
    assertThat(spent()).containsOnly(10);

    // The same ceiling, sent again as a client does after a restart, buys nothing more.
    failAfterTheReports(request.withMaxCharges(2));
    assertThat(failure(request.withMaxCharges(2))).contains("3 charges");
    assertThat(spent()).containsOnly(20);

    world.assertRight(world.release(request.withMaxCharges(3)));
    assertThat(spent()).containsOnly(30);
    assertThat(approved).hasSize(3);
    assertThat(approved.get(1).details()).anyMatch(line -> line.startsWith("charge 2 "));
  }

  @Test
  void aDropoutAfterTheReportsDoesNotMakeTheServerChargeAgain() {
    world.passes = (from, packet) -> !(World.isKeyShare(from, packet) && from.number() == 3);
    world.startAll();
    assertThat(failure(ACTIVE.withCollusion(0))).contains("2 charges");
    assertThat(spent()).containsOnly(10);
  }

  @Test
  void aSecondChargeNeedsItsOwnBudget() {
    List<Column> columns = List.of(new Column("v", Column.Type.NUMBER, false));
    world.policies = user -> Policy.of(columns, BigDecimal.valueOf(19)).withMinCollusion(1);
    world.startAll();
    failAfterTheReports(ACTIVE.withCollusion(1));
    assertThat(failure(ACTIVE.withCollusion(1).withMaxCharges(2))).contains("budget has 9 left");
    assertThat(spent()).containsOnly(10);
  }

  @Test
  void nobodyPaysUntilEveryUserIsReady() {
    World five = new World(5, 2);
    // Users 3 and 4 never get each other's seeds, and user 1 needs neither's.
    five.passes = (from, packet) -> from.number() * packet.to().number() != 12;
    five.startAll().run(ACTIVE.withCollusion(0).withMinUsers(5));
    assertThat(five.userStores).allMatch(store -> store.spent().signum() == 0);
    assertThat(five.log).anyMatch(line -> line.endsWith("ended before its checks"));
    five.run(PASSIVE.withCollusion(0).withMinUsers(5));
    assertThat(five.userStores.get(1).spent()).isPositive();
  }

  @Test
  void aFailedCheckEndsTheRoundAtNoCostAndNamesWhoSawIt() {
    List<PartyId> counted = new ArrayList<>();
    world.replace(
        0,
        ServerMachine.builder(world.roster, world.identities.get(0), world.outcomes::add)
            .onFailedCheck(counted::add)
            .log(world.log::add)
            .build());
    world.replace(
        1,
        new ScriptedUser(
            world,
            (message, links) -> {
              if (message instanceof Message.Start) {
                links.send(PartyId.user(2), new Message.Stock("made up", new byte[16]).encode());
              }
            }));
    world.replace(
        2,
        UserMachine.builder(world.roster, world.identities.get(2), World.ones(2))
            .policy(Policy.unrestricted())
            .store(world.userStores.get(2))
            .onFailedCheck(() -> counted.add(PartyId.user(2)))
            .log(world.log::add)
            .build());
    world.startAll();

    Request ring = Request.of("r", World.sum(Mechanism.ring(), "10")).withCollusion(1);
    assertThat(failure(ring.withSecurity(Security.ACTIVE)))
        .contains("before any report left", "user-2 refused: it saw the stock check fail");
    assertThat(counted).containsExactly(PartyId.user(2), PartyId.user(2));
    assertThat(world.log)
        .contains(
            "round r: refused: it saw the stock check fail",
            "round r: user-2 saw a check against cheating fail");
    assertThat(spent()).containsOnly(0);
  }

  @Test
  void aFailedCheckThatIsClaimedAfterAllAreReadyIsOnlyARefusal() {
    world.replace(
        1,
        new ScriptedUser(
            world,
            (message, links) -> {
              if (message instanceof Message.Start) {
                links.send(PartyId.user(2), new Message.Seed(new byte[32]).encode());
                links.send(PartyId.user(3), new Message.Seed(new byte[32]).encode());
                links.send(PartyId.SERVER, new Message.Ready().encode());
              } else if (message instanceof Message.AllReady) {
                links.send(PartyId.SERVER, new Message.CheckFailed().encode());
                links.send(
                    PartyId.SERVER, new Message.Refuse("it saw a check fail", false).encode());
              }
            }));

    Release release = world.startAll().release(ACTIVE.withCollusion(2));
    assertThat(release.refusals()).containsExactly(new Refusal("user-1", "it saw a check fail"));
    assertThat(world.log).noneMatch(line -> line.contains("against cheating"));
    assertThat(spent()).containsExactly(0, 10, 10);
  }

  @Test
  void aUserReportsOnceAndOnlyAfterItsOwnNoiseIsReady() {
    List<String> refusals = new ArrayList<>();
    world.owners =
        user ->
            new DataOwner() {
              @Override
              public void onRefused(Inquiry inquiry, String reason) {
                refusals.add(reason);
              }
            };
    List<PartyId> users = world.startAll().roster.users();
    CheatingServer server =
        new CheatingServer(
            world.roster, Set.of(), (to, packet) -> world.party(to.number()).receive(packet, 0));
    Terms terms = CheatingSchedule.terms(world.roster, ACTIVE, users);

    Call early = server.call(1, users);
    users.forEach(user -> early.propose(user, terms));
    early.start(users.get(0), false);
    early.send(users.get(0), new Message.AllReady());
    assertThat(spent()).containsOnly(0);

    Call twice = server.call(2, users);
    users.forEach(user -> twice.propose(user, terms));
    users.forEach(user -> twice.start(user, false));
    assertThat(spent()).containsOnly(0);
    IntStream.range(0, 2).forEach(again -> twice.send(users.get(0), new Message.AllReady()));
    assertThat(server.heard(users.get(0), Message.Report.class)).hasSize(1);
    // The owner hears of the first, but the second was paid for, and is no refusal.
    assertThat(refusals).hasSize(1);
  }
}
