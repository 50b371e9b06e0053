package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A whole federation under a virtual clock, on a network and disks that a test can make fail. */
final class World {
  static final Timing TIMING = Timing.standard();

  /** A party dies in the middle of a step, and nothing of that step is sent. */
  static final class Crash extends Error {
    private static final long serialVersionUID = 1L;
  }

  record Sent(PartyId from, Packet packet) {}

  private record Event(long time, long order, Runnable action) {}

  final Roster roster;
  final List<Identity> identities = new ArrayList<>();
  final List<UserStore> userStores = new ArrayList<>();
  final List<Outcome> outcomes = new ArrayList<>();
  final List<String> log = new ArrayList<>();
  final List<Sent> sent = new ArrayList<>();
  boolean keepsPackets = true;
  final Map<Integer, long[]> noise = new TreeMap<>();
  final Random random;
  ServerStore serverStore = ServerStore.inMemory();
  IntFunction<Policy> policies = user -> Policy.unrestricted();
  IntFunction<DataOwner> owners = user -> new DataOwner() {};
  IntFunction<UserData> data = World::ones;
  BiPredicate<PartyId, Packet> passes = (from, packet) -> true;
  BiConsumer<Integer, UserMachine.Builder> settings = (user, builder) -> {};
  IntConsumer beforeStep = party -> {};
  IntConsumer onCrash = party -> {};
  double loss;
  double duplication;
  int jitter;
  boolean sinks;
  long now;

  private final Party[] parties;
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::time).thenComparingLong(Event::order));
  private long order;

  World(int users, long seed) {
    random = new Random(seed * 0x9e3779b97f4a7c15L);
    for (int party = 0; party <= users; party++) {
      identities.add(Identity.generate(new SeededRandom(party)));
      userStores.add(UserStore.inMemory());
    }
    roster = Roster.of(identities.get(0), identities.subList(1, users + 1));
    parties = new Party[users + 1];
  }

  /** User k has 4 * 2^k rows of 1, so a total says exactly who was counted. */
  static UserData ones(int user) {
    return UserData.of("v", DoubleStream.generate(() -> 1).limit(4L << user).toArray());
  }

  static Query sum(Mechanism mechanism, String epsilon) {
    return Query.sum("v", Bounds.of(0, 1))
        .epsilon(Epsilon.of(epsilon))
        .mechanism(mechanism)
        .build();
  }

  void onServerWrites(Spies.Write spy) {
    serverStore = Spies.onWrites(ServerStore.class, serverStore, spy);
  }

  World startAll() {
    IntStream.range(0, parties.length).forEach(this::start);
    return this;
  }

  void start(int party) {
    if (parties[party] != null) {
      return;
    }
    SecureRandom source = new SeededRandom(random.nextLong());
    if (party == 0) {
      parties[0] =
          ServerMachine.builder(roster, identities.get(0), outcomes::add)
              .store(serverStore)
              .random(source)
              .maxQueued(4)
              .log(log::add)
              .build();
      return;
    }
    UserMachine.Builder user =
        UserMachine.builder(roster, identities.get(party), data.apply(party))
            .policy(policies.apply(party))
            .owner(owners.apply(party))
            .store(userStores.get(party))
            .random(source)
            .log(log::add);
    settings.accept(party, user);
    parties[party] = (sinks ? user.noiseSink((round, z) -> noise.put(party, z)) : user).build();
  }

  void replace(int party, Party with) {
    parties[party] = with;
  }

  /** Returns whether a packet is a frame between users after their first, which holds a seed. */
  static boolean isKeyShare(PartyId from, Packet packet) {
    return !from.isServer()
        && !packet.to().isServer()
        && packet.bytes()[1] == 2
        && ByteBuffer.wrap(packet.bytes()).getInt(26) > 0;
  }

  /** Returns the bytes that users have sent each other since the last call, and forgets them. */
  int takeBytesBetweenUsers() {
    int bytes =
        sent.stream()
            .filter(one -> !one.from().isServer() && !one.packet().to().isServer())
            .mapToInt(one -> one.packet().bytes().length)
            .sum();
    sent.clear();
    return bytes;
  }

  void kill(int party) {
    parties[party] = null;
  }

  Party party(int party) {
    return parties[party];
  }

  void at(long time, Runnable action) {
    events.add(new Event(time, order++, action));
  }

  void submit(Request request) {
    step(0, server -> ((ServerMachine) server).submit(request, now));
  }

  void deliver(int party, byte[] packet) {
    step(party, machine -> machine.receive(packet, now));
  }

  /**
   * Submits, runs until nothing is left to do or two minutes pass, and returns the last outcome.
   */
  Outcome run(Request request) {
    submit(request);
    runFor(120_000);
    return outcomes.get(outcomes.size() - 1);
  }

  Release release(Request request) {
    Outcome outcome = run(request);
    assertThat(outcome).isInstanceOf(Outcome.Released.class);
    return ((Outcome.Released) outcome).release();
  }

  void runFor(long millis) {
    long end = now + millis;
    while (true) {
      int next = -1;
      long time = events.isEmpty() ? Party.NEVER : events.peek().time();
      for (int party = 0; party < parties.length; party++) {
        if (parties[party] != null && parties[party].nextTick() < time) {
          next = party;
          time = parties[party].nextTick();
        }
      }
      if (time > end) {
        return;
      }
      now = Math.max(now, time);
      if (next < 0) {
        events.remove().action().run();
      } else {
        step(next, machine -> machine.tick(now));
      }
    }
  }

  /** Checks that a release of {@link #sum} counts each of its participants exactly once. */
  void assertRight(Release release) {
    long rows = release.participants().stream().mapToLong(name -> 4L << number(name)).sum();
    assertThat(release.result().rows()).isEqualTo(rows);
    assertThat(release.result().estimate().value()).isCloseTo(rows, within(3.9));
  }

  static int number(String user) {
    return Integer.parseInt(user.substring("user-".length()));
  }

  void step(int party, Function<Party, List<Packet>> event) {
    if (parties[party] == null) {
      return;
    }
    try {
      beforeStep.accept(party);
      event.apply(parties[party]).forEach(packet -> send(new PartyId(party), packet));
    } catch (Crash crash) {
      kill(party);
      onCrash.accept(party);
    }
  }

  private void send(PartyId from, Packet packet) {
    assertThat(packet.bytes().length).isLessThanOrEqualTo(Packet.MAX_BYTES);
    if (keepsPackets) {
      sent.add(new Sent(from, packet));
    }
    if (!passes.test(from, packet) || random.nextDouble() < loss) {
      return;
    }
    do {
      // One packet in fifty is held up for long enough to arrive in a later attempt.
      long delay = 1 + random.nextInt(1 + jitter * (random.nextInt(50) == 0 ? 100 : 1));
      at(now + delay, () -> deliver(packet.to().number(), packet.bytes()));
    } while (random.nextDouble() < duplication);
  }
}
