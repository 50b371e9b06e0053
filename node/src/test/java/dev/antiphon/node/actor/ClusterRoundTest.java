package dev.antiphon.node.actor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.UserMachine;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.TestProbe;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorRefResolver;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.Join;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The embedded federation's own actors, spread over a plain Pekko Cluster of three systems. */
class ClusterRoundTest {
  private static final Duration PATIENCE = Duration.ofSeconds(120);
  private static final int PEKKO_FRAME_BYTES = 256 * 1024;
  private static final Config CONFIG =
      ConfigFactory.parseString(
          """
          pekko.loglevel = ERROR
          pekko.actor.provider = cluster
          pekko.actor.serialize-messages = on
          pekko.actor.allow-java-serialization = off
          # An outcome goes only to an asker in the server's own system.
          pekko.actor.no-serialization-verification-needed-class-prefix = [
            "org.apache.pekko.", "dev.antiphon.protocol.round.Outcome"]
          pekko.actor.testkit.typed.system-shutdown-default = 60s
          pekko.remote.artery.canonical { hostname = "127.0.0.1", port = 0 }
          pekko.cluster.jmx.enabled = off
          pekko.cluster.periodic-tasks-initial-delay = 50ms
          pekko.cluster.gossip-interval = 100ms
          pekko.cluster.leader-actions-interval = 100ms
          pekko.coordinated-shutdown.run-by-actor-system-terminate = off
          """);

  private final List<ActorTestKit> kits =
      Stream.generate(() -> ActorTestKit.create("round", CONFIG)).limit(3).toList();
  private final Map<Integer, String> addresses = new ConcurrentHashMap<>();

  @AfterEach
  void stop() {
    kits.parallelStream().forEach(ActorTestKit::shutdownTestKit);
  }

  private Router router(ActorTestKit kit) {
    Map<Integer, ActorRef<PartyMessage>> known = new ConcurrentHashMap<>();
    ActorRefResolver resolver = ActorRefResolver.get(kit.system());
    return packet ->
        known
            .computeIfAbsent(
                packet.to().number(), to -> resolver.resolveActorRef(addresses.get(to)))
            .tell(new Delivery(packet.bytes()));
  }

  private ActorRef<PartyMessage> spawn(int party, Function<Router, Behavior<PartyMessage>> actor) {
    ActorTestKit kit = kits.get(party % 3);
    ActorRef<PartyMessage> ref = kit.spawn(actor.apply(router(kit)), UserActor.dispatcher());
    addresses.put(party, ActorRefResolver.get(kit.system()).toSerializationFormat(ref));
    return ref;
  }

  /** At epsilon 15 a cell, a cell is off by 3 with probability 1e-19. */
  @Test
  void aRoundWithABatchOfManyFramesCrossesTheCluster() {
    TestProbe<Outcome> analyst = kits.get(0).createTestProbe();
    List<Cluster> members = kits.stream().map(kit -> Cluster.get(kit.system())).toList();
    members.forEach(
        member -> member.manager().tell(Join.create(members.get(0).selfMember().address())));
    analyst.awaitAssert(
        PATIENCE,
        () ->
            assertThat(members)
                .allMatch(member -> member.selfMember().status() == MemberStatus.up()));

    List<Identity> keys =
        Stream.generate(() -> Identity.generate(new SecureRandom())).limit(4).toList();
    Roster roster = Roster.of(keys.get(0), keys.subList(1, 4));
    Timing timing = new Timing(Duration.ofSeconds(2), PATIENCE, PATIENCE, PATIENCE);
    ActorRef<PartyMessage> server =
        spawn(
            0,
            router ->
                ServerActor.create(
                    outcomes ->
                        ServerMachine.builder(roster, keys.get(0), outcomes).timing(timing).build(),
                    router));
    for (int user = 1; user <= 3; user++) {
      UserData rows =
          UserData.of("v", DoubleStream.generate(() -> 7.5).limit(100L * user).toArray());
      UserMachine machine =
          UserMachine.builder(roster, keys.get(user), rows)
              .policy(Policy.unrestricted())
              .timing(timing)
              .build();
      spawn(user, router -> UserActor.create(machine, router));
    }

    double[] edges = IntStream.range(0, 2000).asDoubleStream().toArray();
    Query query = Query.histogram("v", edges).epsilon(Epsilon.of(30)).build();
    server.tell(new ServerActor.Submit(Request.of("r", query), analyst.ref()));
    Release release = analyst.expectMessageClass(Outcome.Released.class, PATIENCE).release();

    assertThat(release.participants()).hasSize(3);
    assertThat(release.result().estimates().get(7).value()).isCloseTo(600, within(2.0));
    assertThat(release.result().estimates())
        .filteredOn(cell -> Math.abs(cell.value()) > 2)
        .hasSize(1);
    assertThat(release.bytes() / 6)
        .as("one batch on one link")
        .isGreaterThan(3 * PEKKO_FRAME_BYTES);
  }
}
