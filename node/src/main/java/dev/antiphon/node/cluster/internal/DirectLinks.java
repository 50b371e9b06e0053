package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Finds out which of one incarnation's direct links work, since Artery never notices a connection
 * that has gone silent. Any member can forge an echo, so it decides only a packet's route.
 */
final class DirectLinks {
  // No packet of the protocol is this short.
  private static final int BYTES = 1 + Integer.BYTES;
  private static final byte PROBE = 0;
  private static final byte ECHO = 1;

  private final Topology topology;
  private final long patience;
  private final Consumer<Packet> out;
  private final Map<PartyId, Long> echoedAt = new ConcurrentHashMap<>();
  private final Map<PartyId, Long> aliveSince = new HashMap<>();

  DirectLinks(Topology topology, Duration patience, Consumer<Packet> out) {
    this.topology = topology;
    this.patience = patience.toNanos();
    this.out = out;
  }

  /** Takes a probe or an echo, and returns false for anything else. */
  boolean receive(byte[] bytes) {
    if (bytes.length != BYTES) {
      return false;
    }
    int number = ByteBuffer.wrap(bytes).getInt(1);
    if (number >= 0 && number < topology.peers().size()) {
      if (bytes[0] == PROBE) {
        send(ECHO, new PartyId(number));
      } else {
        echoedAt.put(new PartyId(number), System.nanoTime());
      }
    }
    return true;
  }

  /** Probes those of these parties that listen, unless they have just answered. */
  synchronized void probe(Set<PartyId> alive) {
    aliveSince.keySet().retainAll(alive);
    for (PartyId party : alive) {
      if (topology.peer(party).listens()) {
        aliveSince.putIfAbsent(party, System.nanoTime());
        Long at = echoedAt.get(party);
        if (at == null || System.nanoTime() - at > patience / 5) {
          send(PROBE, party);
        }
      }
    }
  }

  /** Gives a link up early enough for the relay to save the attempt. */
  boolean works(PartyId party) {
    Long at = echoedAt.get(party);
    return at != null && System.nanoTime() - at < patience * 3 / 5;
  }

  /** Returns the parties that are alive and do not answer. */
  synchronized Set<PartyId> failing() {
    return aliveSince.keySet().stream()
        .filter(party -> silence(party) > patience)
        .collect(Collectors.toSet());
  }

  /** Returns a party whose link worked and has gone silent, which only a new connection cures. */
  synchronized Optional<PartyId> stuck() {
    return aliveSince.keySet().stream()
        .filter(party -> echoedAt.containsKey(party) && silence(party) > 2 * patience)
        .findFirst();
  }

  private long silence(PartyId party) {
    long now = System.nanoTime();
    long since = aliveSince.getOrDefault(party, now);
    return Math.min(now - since, now - echoedAt.getOrDefault(party, since));
  }

  private void send(byte kind, PartyId to) {
    out.accept(
        new Packet(
            to, ByteBuffer.allocate(BYTES).put(kind).putInt(topology.self().number()).array()));
  }
}
