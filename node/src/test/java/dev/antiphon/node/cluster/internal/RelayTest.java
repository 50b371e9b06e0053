package dev.antiphon.node.cluster.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Networks on loopback, each of which listens behind a forwarder if it listens at all. */
class RelayTest {
  private static final PartyId ANN = PartyId.user(1);
  private static final PartyId BOB = PartyId.user(2);
  private static final PartyId CAT = PartyId.user(3);

  private final List<TlsKey> keys = Stream.generate(TlsKey::generate).limit(4).toList();
  private final List<HostPort> ports = HostPort.freeOnLoopback(8);
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final Forwarder[] doors = new Forwarder[4];
  private final Set<List<Integer>> arrived = ConcurrentHashMap.newKeySet();
  private int listeners = 1;
  private Duration patience = Duration.ofMinutes(1);
  private int mark;

  @AfterEach
  void stop() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  @Test
  void aMixedFederationFallsBackAndRecoversFromSilence() throws IOException {
    listeners = 3;
    patience = Duration.ofSeconds(2);
    List<Network> all = new ArrayList<>();
    for (int party = 0; party < 4; party++) {
      all.add(open(new PartyId(party)));
    }
    Network server = all.get(0);
    Network ann = all.get(1);
    eventually(() -> direct(ann, BOB) && direct(server, BOB) && direct(ann, PartyId.SERVER));
    assertThat(all.get(3).incarnation()).as("who only dials out has no cluster").isNull();
    delivers(ann, CAT);
    delivers(all.get(3), BOB);

    doors[2].blocked = true;
    doors[2].forget();
    Network.FailingLink link = new Network.FailingLink(ANN, BOB, true);
    eventually(() -> server.failingLinks().contains(link) && ann.failingLinks().contains(link));
    delivers(ann, BOB);

    // Now only new connections work, as when a NAT has lost its table.
    doors[2].blocked = false;
    doors[2].hangUp();
    eventually(() -> direct(ann, BOB) && direct(server, BOB) && direct(server, ANN));
    long restarts = all.get(3).restarts();
    List<Incarnation> before = Arrays.asList(server.incarnation(), ann.incarnation());
    Stream.of(doors).limit(3).forEach(Forwarder::forget);
    eventually(() -> all.get(3).restarts() > restarts && server.presence().parties().size() == 3);
    delivers(all.get(3), ANN);
    eventually(
        () ->
            !before.contains(server.incarnation())
                && !before.contains(ann.incarnation())
                && direct(ann, BOB)
                && direct(server, ANN)
                && server.presence().members().size() == 2
                && server.failingLinks().isEmpty());
  }

  @Test
  void aUserThatStopsReadingCostsBoundedMemoryAndStallsNobody() throws IOException {
    // A frozen user sends no heartbeats, and dropping it would empty its queue.
    patience = Duration.ofHours(1);
    Network server = open(PartyId.SERVER);
    Network ann = open(ANN);
    open(CAT);
    CountDownLatch thaw = new CountDownLatch(1);
    open(BOB, keys.get(2), "same", packet -> await().forever().until(() -> thaw.getCount() == 0));
    opened.push(thaw::countDown);
    eventually(() -> server.presence().parties().size() == 3);

    RelayServer relay = (RelayServer) server.relay();

    // 64 MiB for the frozen user, with a packet for another user behind each 4 MiB.
    Packet large = new Packet(BOB, new byte[Packet.MAX_BYTES]);
    for (int burst = 0; burst < 16; burst++) {
      IntStream.range(0, 32).forEach(i -> ann.send(large));
      delivers(ann, CAT);
      assertThat(relay.queuedBytes(BOB)).isLessThan(9 << 20);
    }
    // The sockets' buffers take from the queue at their own pace, so it may need filling again.
    eventually(
        () -> {
          IntStream.range(0, 100).forEach(i -> server.send(large));
          int queued = relay.queuedBytes(BOB);
          assertThat(queued).isLessThan(9 << 20);
          return queued >= 8 << 20;
        });
    delivers(server, ANN);
    thaw.countDown();
    eventually(() -> Stream.of(ANN, BOB, CAT).allMatch(user -> relay.queuedBytes(user) == 0));
    assertThat(server.presence().parties()).as("the queue was read, not dropped").contains(BOB);
  }

  @Test
  void strangersAreBoundedInNumberAndKeepNoMemberOut() throws IOException {
    Network server = open(PartyId.SERVER);
    List<Socket> strangers = new ArrayList<>();
    for (int i = 0; i < ServerPort.MAX_HANDSHAKES + 20; i++) {
      strangers.add(new Socket(ports.get(4).host(), ports.get(4).port()));
      opened.push(strangers.get(i));
    }
    // Well before the 10 s that a handshake may take.
    strangers.get(0).setSoTimeout(5000);
    assertThat(strangers.get(0).getInputStream().read()).isNegative();

    Network outsider = open(BOB, TlsKey.generate(), "same", packet -> {});
    Network stale = open(CAT, keys.get(3), "other", packet -> {});
    Network ann = open(ANN);
    delivers(ann, PartyId.SERVER);
    assertThat(failure(BOB, TlsKey.generate(), "same").advice()).contains("does not know");
    assertThat(failure(CAT, keys.get(3), "other").advice()).contains("another roster");
    assertThat(server.presence().parties()).containsExactly(ANN);
    assertThat(List.of(outsider, stale)).allMatch(user -> user.presence().parties().isEmpty());
  }

  @Test
  void theServerKnowsTheVersionOfEachUserThatNamesOneUntilItLeaves() throws IOException {
    Network server = open(PartyId.SERVER);
    open(ANN);
    Network bob = open(BOB);
    open(CAT);
    eventually(() -> server.presence().parties().size() == 3);
    assertThat(server.userVersions()).isEqualTo(Map.of(ANN, "1.2.1", BOB, "1.2.2"));
    opened.remove(bob);
    bob.close();
    eventually(() -> server.userVersions().equals(Map.of(ANN, "1.2.1")));
  }

  private CallFailure failure(PartyId self, TlsKey key, String fingerprint) {
    try (LinkCheck check = new LinkCheck(settings(self, key, fingerprint))) {
      return check.relay().orElseThrow();
    }
  }

  private Network open(PartyId self) throws IOException {
    if (self.number() < listeners) {
      doors[self.number()] = door(self);
    }
    return open(
        self,
        keys.get(self.number()),
        "same",
        packet -> arrived.add(List.of(self.number(), Arrays.hashCode(packet))));
  }

  private Forwarder door(PartyId party) throws IOException {
    Forwarder door = new Forwarder(ports.get(party.number()), ports.get(4 + party.number()), null);
    opened.addLast(door);
    return door;
  }

  private Network open(PartyId self, TlsKey key, String fingerprint, Consumer<byte[]> inbox) {
    Network network = new Network(settings(self, key, fingerprint));
    opened.push(network);
    network.open(inbox);
    return network;
  }

  private Network.Settings settings(PartyId self, TlsKey key, String fingerprint) {
    List<Topology.Peer> peers =
        IntStream.range(0, 4)
            .mapToObj(i -> new Topology.Peer("p" + i, port(i, 0), keys.get(i).certificate()))
            .toList();
    return new Network.Settings(
        new Topology(self, peers, fingerprint),
        port(self.number(), 4),
        Optional.empty(),
        key,
        patience,
        self.equals(CAT) ? "" : "1.2." + self.number());
  }

  private Optional<HostPort> port(int party, int offset) {
    return party < listeners ? Optional.of(ports.get(offset + party)) : Optional.empty();
  }

  private static boolean direct(Network from, PartyId to) {
    Incarnation incarnation = from.incarnation();
    return incarnation != null && incarnation.links().works(to);
  }

  private void delivers(Network from, PartyId to) {
    byte[] bytes = new byte[Packet.MAX_BYTES];
    Arrays.fill(bytes, (byte) ++mark);
    bytes[0] = 0;
    AtomicInteger polls = new AtomicInteger();
    eventually(
        () -> {
          // A copy at every poll is more than a busy machine can carry, and delays the next packet.
          if (polls.getAndIncrement() % 40 == 0) {
            from.send(new Packet(to, bytes));
          }
          return arrived.contains(List.of(to.number(), Arrays.hashCode(bytes)));
        });
  }

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofSeconds(90)).pollInterval(Duration.ofMillis(25)).until(condition);
  }
}
