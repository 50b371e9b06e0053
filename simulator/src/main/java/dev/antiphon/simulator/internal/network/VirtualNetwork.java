package dev.antiphon.simulator.internal.network;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.simulator.internal.experiment.NetworkConditions;
import dev.antiphon.simulator.internal.random.Seeded;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;

/**
 * Hands parties their events in the order of a virtual clock, on one thread. A packet queues at its
 * sender's link, travels, and queues at its receiver's link. Computing takes no virtual time.
 */
public final class VirtualNetwork {
  private static final double NANOS_PER_MILLI = 1e6;
  private static final long NEVER = Long.MAX_VALUE;

  private final NetworkConditions network;
  private final RandomGenerator random;
  private final List<Host> hosts = new ArrayList<>();
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::time).thenComparingLong(Event::order));
  private long now;
  private long scheduled;
  private long bytes;
  private long packets;

  private record Event(long time, long order, Runnable action) {}

  private static final class Host {
    final Party party;
    long sendingUntil;
    long receivingUntil;
    long tickAt = NEVER;
    long stopsAt = NEVER;
    boolean cutOff;
    int depth;

    Host(Party party) {
      this.party = party;
    }
  }

  /** Takes the server and then the users, and picks those who will stop or be cut off. */
  public VirtualNetwork(NetworkConditions network, List<Party> parties, RandomGenerator random) {
    this.network = network;
    this.random = random;
    parties.forEach(party -> hosts.add(new Host(party)));
    if (!network.dropAtCommit()) {
      for (Host host : pick(network.dropouts())) {
        host.stopsAt = nanos(random.nextDouble() * network.dropoutWindow());
      }
    }
    pick(network.partition()).forEach(host -> host.cutOff = true);
    hosts.forEach(this::planTick);
  }

  /** Stops the network's share of dropouts at this moment. */
  public void dropOutNow() {
    pick(network.dropouts()).forEach(host -> host.stopsAt = now);
  }

  /** Sends what the server made outside of any event, such as its answer to a request. */
  public void sendFromServer(List<Packet> outgoing) {
    afterEvent(hosts.get(0), outgoing);
  }

  /** Runs until the condition holds, nothing is left to happen, or the clock passes a limit. */
  public void runUntil(BooleanSupplier condition, double limitMillis) {
    while (!condition.getAsBoolean()
        && !events.isEmpty()
        && events.element().time() <= nanos(limitMillis)) {
      Event event = events.remove();
      now = event.time();
      event.action().run();
    }
  }

  public double millis() {
    return now / NANOS_PER_MILLI;
  }

  /** Returns the size of all that was sent, whether or not it arrived. */
  public long bytes() {
    return bytes;
  }

  public long packets() {
    return packets;
  }

  /**
   * Returns the longest chain of packets, each sent after the last arrived, that ends at the
   * server.
   */
  public int depthAtServer() {
    return hosts.get(0).depth;
  }

  private List<Host> pick(double share) {
    List<Host> users = new ArrayList<>(hosts.subList(1, hosts.size()));
    int count = (int) Math.round(share * users.size());
    for (int i = 0; i < count; i++) {
      Collections.swap(users, i, i + Seeded.provider(random).nextInt(users.size() - i));
    }
    return users.subList(0, count);
  }

  private void afterEvent(Host from, List<Packet> outgoing) {
    for (Packet packet : outgoing) {
      send(from, hosts.get(packet.to().number()), packet.bytes());
    }
    planTick(from);
  }

  private void send(Host from, Host to, byte[] packet) {
    bytes += packet.length;
    packets++;
    long onWire = nanos(packet.length * 8 / (network.bandwidth() * 1000));
    long leaves = Math.max(now, from.sendingUntil);
    from.sendingUntil = leaves + onWire;
    long arrives = leaves + nanos(network.latency() + random.nextDouble() * network.jitter());
    boolean lost = random.nextDouble() < network.loss();
    if (lost || leaves >= from.stopsAt || (from.cutOff != to.cutOff && partitioned(leaves))) {
      return;
    }
    int depth = from.depth + 1;
    // These are the times of the first bit, so an idle path costs the packet's length once.
    at(
        arrives,
        () -> {
          to.receivingUntil = Math.max(now, to.receivingUntil) + onWire;
          at(to.receivingUntil, () -> deliver(to, packet, depth));
        });
  }

  private boolean partitioned(long time) {
    long start = nanos(network.partitionStart());
    return time >= start && time < start + nanos(network.partitionLength());
  }

  private void deliver(Host to, byte[] packet, int depth) {
    if (now < to.stopsAt) {
      to.depth = Math.max(to.depth, depth);
      afterEvent(to, to.party.receive(packet, (long) millis()));
    }
  }

  private void planTick(Host host) {
    long due = host.party.nextTick();
    if (due == Party.NEVER) {
      return;
    }
    // Never in the same millisecond, or a party that stays due would stop the clock.
    long time = nanos((double) Math.max(due, (long) millis() + 1));
    if (time < host.tickAt) {
      host.tickAt = time;
      at(time, () -> tick(host));
    }
  }

  private void tick(Host host) {
    if (host.tickAt == now && now < host.stopsAt) {
      host.tickAt = NEVER;
      afterEvent(host, host.party.tick((long) millis()));
    }
  }

  private void at(long time, Runnable action) {
    events.add(new Event(time, scheduled++, action));
  }

  private static long nanos(double millis) {
    return Math.round(millis * NANOS_PER_MILLI);
  }
}
