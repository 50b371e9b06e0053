package dev.antiphon.node.deploy;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.UserMachine;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A server and two users of its own, in memory and on made-up rows, whose rounds make the JVM load
 * and compile the protocol. It shares no key, store or budget with a real party.
 */
final class WarmUp {
  /** A sum, which is most queries. */
  static final Query SMALL = Query.sum("v", Bounds.of(0, 1)).epsilon(Epsilon.of(1)).build();

  /** Enough cells for the kernels to be called thousands of times. */
  static final Query LARGE =
      Query.histogram("v", IntStream.range(0, 4000).asDoubleStream().toArray())
          .epsilon(Epsilon.of(2))
          .build();

  private static final int TICK_MILLIS = 100;

  private final List<Party> parties = new ArrayList<>();
  private final Deque<Outcome> outcomes = new ArrayDeque<>();
  private final ServerMachine server;
  private long now;
  private int rounds;

  WarmUp() {
    SecureRandom random = new SecureRandom();
    List<Identity> all = Stream.generate(() -> Identity.generate(random)).limit(3).toList();
    List<Identity> users = all.subList(1, all.size());
    Roster roster = Roster.of(all.get(0), users);
    server = ServerMachine.builder(roster, all.get(0), outcomes::add).build();
    parties.add(server);
    for (Identity user : users) {
      parties.add(
          UserMachine.builder(roster, user, UserData.of("v", 0, 1))
              .policy(Policy.unrestricted())
              .build());
    }
  }

  Release run(Query query) {
    Deque<Packet> post =
        new ArrayDeque<>(server.submit(Request.of("warm-up-" + rounds++, query), now));
    while (!post.isEmpty() || outcomes.isEmpty()) {
      Packet packet = post.poll();
      if (packet != null) {
        post.addAll(parties.get(packet.to().number()).receive(packet.bytes(), now));
      } else {
        now += TICK_MILLIS;
        parties.forEach(party -> post.addAll(party.tick(now)));
      }
    }
    return ((Outcome.Released) outcomes.remove()).release();
  }
}
