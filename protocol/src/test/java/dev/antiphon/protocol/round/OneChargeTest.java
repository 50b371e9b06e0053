package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.internal.server.ServerSession;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What one charge pays for: one readable sum, one reading of the rows, and a true guarantee. */
class OneChargeTest {
  private static final Request REQUEST = Request.of("r", World.sum(Mechanism.divisible(), "10"));

  private final List<Packet> delayed = new ArrayList<>();

  private void delayKeyShares(World world) {
    world.passes = (from, packet) -> !(World.isKeyShare(from, packet) && delayed.add(packet));
  }

  @Test
  void aHolderOpensNoSecondAttemptAfterTheRelease() {
    World world = new World(3, 1).startAll();
    ScriptedServer server = new ScriptedServer(world);
    String first = server.attempt(REQUEST).conversation.id().toString();
    delayKeyShares(world);
    ServerSession second = server.attempt(REQUEST);
    assertThat(server.heard(Message.Report.class)).hasSize(6);

    ServerSession opening = server.call("r");
    server.send(opening, new Message.Open(first));
    server.send(opening, new Message.Close(true));
    assertThat(server.heard(Message.Shares.class)).hasSize(3);
    delayed.forEach(packet -> world.deliver(packet.to().number(), packet.bytes()));
    server.send(second, new Message.Open(second.conversation.id().toString()));

    assertThat(server.heard(Message.Shares.class)).hasSize(3);
    assertThat(server.heard(Message.Refuse.class)).filteredOn(Message.Refuse::opened).hasSize(3);
    assertThat(world.userStores.get(1).holding("r")).isEmpty();
  }

  @Test
  void aRoundIsNotReleasedUnderAHigherBoundThanItsReportsLeftUnder() {
    World world = new World(4, 2).startAll();
    delayKeyShares(world);
    assertThat(world.run(REQUEST.withCollusion(0).withMinUsers(4)))
        .isInstanceOf(Outcome.Failed.class);
    world.passes = (from, packet) -> true;

    Outcome.Failed failed = (Outcome.Failed) world.run(REQUEST.withCollusion(3));
    assertThat(failed.message()).contains("under a collusion bound of 0");
    assertThat(world.release(REQUEST.withCollusion(0)).result().collusion()).isZero();
    assertThat(world.userStores.get(1).spent()).isEqualByComparingTo("10");
  }

  @Test
  void theLowestBoundOfAllAttemptsIsRemembered() {
    World world = new World(4, 3).startAll();
    delayKeyShares(world);
    world.run(REQUEST.withCollusion(3).withMinUsers(4));
    world.run(REQUEST.withCollusion(1).withMinUsers(4));
    world.passes = (from, packet) -> true;
    assertThat(((Outcome.Failed) world.run(REQUEST.withCollusion(2))).message())
        .contains("under a collusion bound of 1");
  }

  @Test
  void reportsThatNeedTheUsersOwnShareAreSafeUnderAnyBound() {
    World world = new World(4, 4).startAll();
    delayKeyShares(world);
    world.run(REQUEST.withAbsent(Set.of(PartyId.user(3), PartyId.user(4))));
    assertThat(world.userStores.get(1).spent()).isPositive();
    world.passes = (from, packet) -> true;
    assertThat(world.release(REQUEST).result().collusion()).isEqualTo(3);
  }

  @Test
  void theRowsAreAddedUpOnceForEachRoundHoweverOftenItIsTried() {
    World world = new World(2, 5);
    List<Statistic> readings = new ArrayList<>();
    world.data =
        user ->
            user == 2
                ? World.ones(2)
                : new UserData() {
                  @Override
                  public long rows() {
                    return World.ones(1).rows();
                  }

                  @Override
                  public Tally tally(Statistic statistic) {
                    readings.add(statistic);
                    return World.ones(1).tally(statistic);
                  }
                };
    delayKeyShares(world.startAll());
    IntStream.range(0, 3).forEach(again -> world.run(REQUEST));
    assertThat(readings).hasSize(1);

    IntStream.range(0, 64).forEach(other -> world.run(Request.of("r" + other, REQUEST.query())));
    world.passes = (from, packet) -> true;
    assertThat(((Outcome.Failed) world.run(REQUEST)).message()).contains("use a new id");
    world.assertRight(world.release(Request.of("r0", REQUEST.query())));
    assertThat(readings).hasSize(65);
  }
}
