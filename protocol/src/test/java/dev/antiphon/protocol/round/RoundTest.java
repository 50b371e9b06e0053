package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.internal.server.Commit;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.server.ServerSession;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoundTest {
  private static final Query CHEAP = World.sum(Mechanism.divisible(), "10");
  private static final Query RING = World.sum(Mechanism.ring(), "10");

  @ParameterizedTest
  @CsvSource({"2,0", "2,1", "3,0", "3,2", "4,1", "5,3", "7,2", "8,1"})
  void everyMechanismReleasesTheSum(int users, int collusion) {
    World world = new World(users, 1).startAll();
    List<Mechanism> mechanisms =
        List.of(
            Mechanism.ring(),
            Mechanism.divisible(),
            Mechanism.rotated(),
            Mechanism.rotated(Epsilon.of(9), Rotation.HELMERT, Calibration.PAPER));
    for (Mechanism mechanism : mechanisms) {
      Request request = Request.of("r" + world.outcomes.size(), World.sum(mechanism, "10"));
      Release release = world.release(request.withCollusion(collusion));
      world.assertRight(release);
      assertThat(release.participants()).hasSize(users);
      assertThat(release.result().collusion()).isEqualTo(collusion);
      assertThat(Release.fromJson(release.toJson())).isEqualTo(release);
    }
    assertThat(world.party(1).nextTick()).isEqualTo(Party.NEVER);
    assertThat(world.party(0).nextTick()).isEqualTo(Party.NEVER);
  }

  @Test
  void theReleasesBytesAreWhatWasSent() {
    World world = new World(3, 2).startAll();
    long reported = world.release(Request.of("r", RING)).bytes();
    long sent = world.sent.stream().mapToLong(one -> one.packet().bytes().length).sum();
    long notices = 3 * (2048 + 128);
    assertThat(reported).isCloseTo(sent - notices, withinPercentage(1));
  }

  @Test
  void aRepeatedIdReturnsTheStoredReleaseAndSendsNothing() {
    World world = new World(3, 3).startAll();
    Release first = world.release(Request.of("r", CHEAP));
    world.sent.clear();
    assertThat(world.run(Request.of("r", CHEAP))).isEqualTo(new Outcome.Released(first, true));
    assertThatThrownBy(() -> world.submit(Request.of("r", RING)))
        .isInstanceOf(RequestRefusedException.class)
        .hasMessageContaining("another query");
    assertThat(world.sent).isEmpty();
  }

  @Test
  void aFullQueueRefusesAtOnce() {
    World world = new World(2, 4).startAll();
    IntStream.range(0, 5).forEach(i -> world.submit(Request.of("r" + i, CHEAP)));
    world.submit(Request.of("r3", CHEAP));
    assertThatThrownBy(() -> world.submit(Request.of("more", CHEAP)))
        .hasMessageContaining("queued");
    world.runFor(60_000);
    assertThat(world.outcomes)
        .extracting(Outcome::id)
        .containsExactly("r0", "r1", "r2", "r3", "r4");
  }

  @Test
  void usersWhoDoNotAnswerAreNamed() {
    World world = new World(4, 5).startAll();
    world.kill(2);
    Release release = world.release(Request.of("a", CHEAP));
    assertThat(release.absent()).containsExactly("user-2");
    assertThat(release.attempts()).isOne();
    assertThat(release.result().collusion()).isEqualTo(2);
    world.kill(4);
    Outcome.Failed failed = (Outcome.Failed) world.run(Request.of("b", CHEAP).withMinUsers(3));
    assertThat(failed.message())
        .isEqualTo("the round needs 3 users and has 2; missing: user-2, user-4");
  }

  @Test
  void aUserCutOffFromTheOthersIsTheOneLeftOut() {
    World world = new World(4, 6).startAll();
    world.passes =
        (from, packet) ->
            from.isServer()
                || packet.to().isServer()
                || (from.number() != 1 && packet.to().number() != 1);
    Release release = world.release(Request.of("r", CHEAP));
    assertThat(release.absent()).containsExactly("user-1");
    assertThat(release.attempts()).isEqualTo(2);
    world.assertRight(release);
  }

  @Test
  void aCommittedRoundWaitsForItsHolderWhileOthersGoOn() {
    World world = new World(3, 7);
    world.onServerWrites(
        (method, arguments, write) -> {
          write.run();
          if (method.equals("commit") && arguments[0].equals("a")) {
            world.kill(3);
          }
        });
    Outcome.Waiting waiting = (Outcome.Waiting) world.startAll().run(Request.of("a", CHEAP));
    assertThat(waiting.holders()).containsExactly("user-3");
    assertThat(world.release(Request.of("b", CHEAP)).absent()).containsExactly("user-3");
    world.kill(0);
    world.startAll().runFor(30_000);
    Release release = world.serverStore.release("a").orElseThrow();
    assertThat(release.participants()).hasSize(3);
    world.assertRight(release);
    assertThat(world.userStores.get(3).holding("a")).isEmpty();
  }

  @Test
  void aUserWhoKnowsOfTheReleaseStopsAServerThatLostItsStore() {
    World world = new World(4, 8).startAll();
    world.release(Request.of("r", CHEAP).withAbsent(Set.of(PartyId.user(3), PartyId.user(4))));
    world.kill(0);
    world.serverStore = ServerStore.inMemory();
    Outcome.Failed failed = (Outcome.Failed) world.startAll().run(Request.of("r", CHEAP));
    assertThat(failed.reason()).isEqualTo(Outcome.Reason.CONFLICT);
    assertThat(world.userStores.get(3).spent()).isZero();
  }

  @Test
  void aReleaseThatCannotBeStoredWaitsAndIsTriedAgain() {
    World world = new World(2, 12);
    int[] failures = {1};
    world.onServerWrites(
        (method, arguments, write) -> {
          if (method.equals("publish") && failures[0]-- > 0) {
            throw new IllegalArgumentException("planted");
          }
          write.run();
        });
    world.assertRight(world.startAll().release(Request.of("r", CHEAP)));
    assertThat(((Outcome.Waiting) world.outcomes.get(0)).message()).contains("planted");
  }

  @Test
  void aLostCloseIsMadeGoodWhileTheNextRoundRuns() {
    World world = new World(3, 13).startAll();
    boolean[] dropped = {false};
    world.passes =
        (from, packet) -> {
          boolean drop = !dropped[0] && !world.outcomes.isEmpty() && from.isServer();
          dropped[0] |= drop;
          return !drop;
        };
    world.submit(Request.of("a", CHEAP));
    world.release(Request.of("b", CHEAP));
    assertThat(world.userStores.get(1).entry("a").orElseThrow().released()).isTrue();
    assertThat(world.userStores.get(1).holding("a")).isEmpty();
  }

  @Test
  void lateSharesOfADiscardedAttemptDoNotReplaceTheCommittedOnes() {
    World world = new World(3, 14);
    List<byte[]> late = new ArrayList<>();
    // User 1 gets user 3's seed, its first frame, but not its key share, until the next commit.
    world.passes =
        (from, packet) -> {
          boolean link = from.number() == 3 && packet.to().number() == 1;
          if (link && packet.bytes()[1] == 2 && ByteBuffer.wrap(packet.bytes()).getInt(26) > 0) {
            return !late.add(packet.bytes());
          }
          // It never hears that the first attempt is over, but stays in touch until then.
          return !(from.isServer()
              && world.log.contains("round r: lost user-3")
              && Arrays.equals(packet.bytes(), 10, 26, late.get(0), 10, 26));
        };
    world.onServerWrites(
        (method, arguments, write) -> {
          write.run();
          world.at(world.now, () -> world.deliver(1, late.get(0)));
        });
    Release release = world.startAll().release(Request.of("r", CHEAP));
    assertThat(release.absent()).containsExactly("user-3");
    world.assertRight(release);
  }

  @Test
  void aCommitThatFailsOpensNothing() {
    World world = new World(2, 9);
    world.onServerWrites(
        (method, arguments, write) -> {
          throw new StorageException("the disk is full", null);
        });
    Outcome.Failed failed = (Outcome.Failed) world.startAll().run(Request.of("r", CHEAP));
    assertThat(failed.message()).contains("the disk is full");
    assertThat(world.userStores.get(1).holding("r").orElseThrow().opened()).isFalse();
    assertThatThrownBy(() -> world.submit(Request.of("r", CHEAP))).hasMessageContaining("restart");
  }

  @Test
  void noiseMadeAheadIsUsedOnceAndOnlyByItsOwnPlanAndContributors() {
    World world = new World(3, 10).startAll();
    Query query = World.sum(Mechanism.ring(), "5");
    Set<Double> estimates = new HashSet<>();
    Function<Request, Boolean> ranCircuit =
        request -> {
          Release release = world.release(request.withAhead(5));
          world.assertRight(release);
          assertThat(estimates.add(release.result().estimate().value())).isTrue();
          return world.takeBytesBetweenUsers() > 5000;
        };
    List<Boolean> ran =
        IntStream.range(0, 8).mapToObj(i -> ranCircuit.apply(Request.of("r" + i, query))).toList();
    assertThat(ran).containsExactly(true, false, false, false, false, false, true, false);
    assertThat(ranCircuit.apply(Request.of("plan", RING))).isTrue();
    assertThat(ranCircuit.apply(Request.of("contributors", query).withCollusion(1))).isTrue();
    assertThat(ranCircuit.apply(Request.of("stock", query))).isFalse();
    world.kill(2);
    world.startAll();
    assertThat(ranCircuit.apply(Request.of("restart", query))).isTrue();
  }

  @Test
  void largeMessagesCrossALossyNetwork() {
    World world = new World(3, 11);
    world.loss = 0.15;
    world.duplication = 0.1;
    world.jitter = 20;
    double[] edges = IntStream.range(0, 3_000).asDoubleStream().toArray();
    Query query = Query.histogram("v", edges).epsilon(Epsilon.of(30)).build();
    Release release = world.startAll().release(Request.of("r", query).withCollusion(1));
    assertThat(release.result().estimates().stream().filter(cell -> cell.value() != 0))
        .extracting(Estimate::value)
        .containsExactly(56.0);
    assertThat(world.party(1).traffic().resent()).isPositive();
  }

  @Test
  void aUserThatAwaitsItsStartHasRoomForEveryonesKeyShareButNotForMore() {
    World waiting = new World(5, 1);
    ScriptedServer server = new ScriptedServer(waiting);
    waiting.startAll();
    ServerSession session = server.call("r");
    server.send(session, Message.Version.CURRENT);
    Request request = Request.of("r", World.sum(Mechanism.ring(), "1"));
    server.send(session, new Round(request, waiting.roster).terms().proposal);
    IntConsumer sendEarly =
        bytes -> {
          ByteBuffer frame =
              ByteBuffer.allocate(bytes).put((byte) 1).put((byte) 2).putInt(2).putInt(1);
          frame.putLong(session.conversation.id().getMostSignificantBits());
          frame.putLong(session.conversation.id().getLeastSignificantBits());
          waiting.deliver(1, frame.array());
        };

    // With their bookkeeping, these fill the 16 MiB that do not depend on the users.
    IntStream.range(0, 128).forEach(frame -> sendEarly.accept((128 << 10) - 256));
    IntStream.range(0, 2 * 5).forEach(seedOrShare -> sendEarly.accept(128));
    assertThat(waiting.party(1).traffic().misaddressed()).isZero();
    sendEarly.accept(4096);
    assertThat(waiting.party(1).traffic().misaddressed()).isOne();
  }

  @Test
  void aNewerFormatIsRefusedByName() {
    assertThatThrownBy(() -> Release.fromJson("{\"format\":2}")).hasMessageContaining("format 2");
    assertThatThrownBy(() -> Commit.decode(new byte[] {3})).hasMessageContaining("format 3");
  }
}
