package dev.antiphon.node.cluster.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.remote.RemoteActorRefProvider;
import org.apache.pekko.stream.javadsl.Tcp;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import scala.Option;

class NetworkTest {
  private static final PartyId ANN = PartyId.user(1);
  private static final PartyId BOB = PartyId.user(2);

  private final List<TlsKey> keys = Stream.generate(TlsKey::generate).limit(3).toList();
  private final List<HostPort> endpoints = HostPort.freeOnLoopback(4);
  private final List<Network> opened = new ArrayList<>();
  private final Queue<byte[]> arrived = new ConcurrentLinkedQueue<>();

  @AfterEach
  void stop() {
    opened.forEach(Network::close);
  }

  @Test
  void partiesStartInAnyOrderAndComeBackWhenPutOut() {
    Network ann = open(ANN, keys, "same");
    Network server = open(PartyId.SERVER, keys, "same");
    Network bob = open(BOB, keys, "same");
    eventually(() -> server.presence().members().equals(Set.of(ANN, BOB)));
    delivers(ann::send, BOB, 1);

    Cluster.get(server.incarnation().system()).down(address(bob));
    eventually(() -> bob.restarts() > 0 && connected(bob));
    delivers(ann::send, BOB, 2);

    long before = bob.restarts();
    Cluster victim = Cluster.get(bob.incarnation().system());
    ((RemoteActorRefProvider)
            ((ExtendedActorSystem) Adapter.toClassic(ann.incarnation().system())).provider())
        .quarantine(address(bob), Option.apply(victim.selfUniqueAddress().longUid()), "test");
    eventually(() -> bob.restarts() > before && connected(bob));
    delivers(ann::send, BOB, 3);

    Cluster.get(ann.incarnation().system()).down(address(server));
    eventually(() -> server.restarts() > 0 && server.presence().members().size() == 2);
    delivers(server.incarnation()::send, ANN, 4);

    long restarts = server.restarts();
    ann.close();
    bob.close();
    eventually(() -> server.presence().members().isEmpty());
    open(BOB, keys, "same");
    eventually(() -> server.presence().members().equals(Set.of(BOB)));
    assertThat(server.restarts()).as("the server outlives all its users").isEqualTo(restarts);
  }

  @Test
  void neitherAnOutsiderNorAnotherRosterJoinsWhereTheMembersDo() throws Exception {
    Network server = open(PartyId.SERVER, keys, "same");
    Network outsider = open(ANN, List.of(keys.get(0), TlsKey.generate(), keys.get(2)), "same");
    Network stale = open(BOB, keys, "other");
    // The outsider does not wait to be called.
    Cluster.get(outsider.incarnation().system()).join(address(server));
    outsider.send(new Packet(PartyId.SERVER, new byte[] {9}));
    // The relay turns it away, so this takes the cluster's link.
    delivers(stale::send, PartyId.SERVER, 1);
    assertThat(server.presence().atLeast(1, Duration.ofMillis(1500)).get()).isFalse();
    assertThat(arrived).noneMatch(packet -> packet[0] == 9);

    assertThatThrownBy(() -> open(ANN, keys, "same"))
        .hasMessageStartingWith("cannot listen on " + endpoints.get(1));
    outsider.close();

    // The real member is behind NAT: its advertised port only forwards to the one that it binds.
    HostPort inside = endpoints.get(3);
    Tcp nat = Tcp.get(server.incarnation().system());
    nat.bind(inside.host(), endpoints.get(1).port())
        .runForeach(
            caller ->
                caller.handleWith(
                    nat.outgoingConnection(inside.host(), inside.port()),
                    server.incarnation().system()),
            server.incarnation().system());
    open(ANN, keys, "same", inside);
    eventually(() -> server.presence().members().equals(Set.of(ANN)));
  }

  private Network open(PartyId self, List<TlsKey> roster, String fingerprint) {
    return open(self, roster, fingerprint, endpoints.get(self.number()));
  }

  private Network open(PartyId self, List<TlsKey> roster, String fingerprint, HostPort bind) {
    List<Topology.Peer> peers =
        IntStream.range(0, 3)
            .mapToObj(
                i ->
                    new Topology.Peer(
                        "p" + i, Optional.of(endpoints.get(i)), roster.get(i).certificate()))
            .toList();
    Network network =
        new Network(
            new Network.Settings(
                new Topology(self, peers, fingerprint),
                Optional.of(bind),
                Optional.empty(),
                roster.get(self.number()),
                Duration.ofSeconds(20),
                "1.2.3"));
    network.open(arrived::add);
    opened.add(network);
    return network;
  }

  private void delivers(Consumer<Packet> send, PartyId to, int mark) {
    byte[] bytes = new byte[Packet.MAX_BYTES];
    Arrays.fill(bytes, (byte) mark);
    eventually(
        () -> {
          send.accept(new Packet(to, bytes));
          return arrived.stream().anyMatch(packet -> Arrays.equals(packet, bytes));
        });
  }

  private static boolean connected(Network user) {
    return user.presence().members().contains(PartyId.SERVER);
  }

  private static Address address(Network network) {
    return network.incarnation().system().address();
  }

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(50)).until(condition);
  }
}
