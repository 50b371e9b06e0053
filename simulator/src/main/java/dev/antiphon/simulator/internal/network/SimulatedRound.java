package dev.antiphon.simulator.internal.network;

import static java.util.Objects.requireNonNull;

import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.UserMachine;
import dev.antiphon.simulator.internal.experiment.NetworkConditions;
import dev.antiphon.simulator.internal.random.Seeded;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One round of the real protocol in a new federation, so every set-up is paid for. */
public final class SimulatedRound {
  private final Roster roster;
  private final VirtualNetwork wires;
  private final long[][] noise;
  private @Nullable Outcome outcome;

  /** Runs the round to its end. Each user holds one of the values. */
  public SimulatedRound(
      Query query, int collusion, double[] values, NetworkConditions network, Seeded seed) {
    Timing timing = Timing.standard();
    SecureRandom keys = seed.newSecureRandom();
    Identity serverKey = Identity.generate(keys);
    List<Identity> userKeys =
        Stream.generate(() -> Identity.generate(keys)).limit(values.length).toList();
    roster = Roster.of(serverKey, userKeys);
    noise = new long[values.length][];
    ServerMachine server =
        ServerMachine.builder(roster, serverKey, latest -> outcome = latest)
            .timing(timing)
            .random(seed.newSecureRandom())
            .build();
    List<Party> parties = new ArrayList<>(List.of(server));
    for (int i = 0; i < values.length; i++) {
      int user = i;
      parties.add(
          UserMachine.builder(roster, userKeys.get(i), UserData.of(Plans.COLUMN, values[i]))
              .policy(Policy.unrestricted())
              .timing(timing)
              .random(seed.newSecureRandom())
              .noiseSink((round, own) -> noise[user] = own)
              .build());
    }
    wires = new VirtualNetwork(network, parties, seed);
    wires.sendFromServer(server.submit(Request.of("trial", query).withCollusion(collusion), 0));
    if (network.dropAtCommit()) {
      wires.runUntil(
          () -> outcome != null || !server.status().committed().isEmpty(), Double.MAX_VALUE);
      wires.dropOutNow();
    }
    wires.runUntil(() -> outcome != null, Double.MAX_VALUE);
    // A committed round waits for ever, so it gets as long as a cut can last and then some.
    double healed =
        network.partition() > 0 ? network.partitionStart() + network.partitionLength() : 0;
    double patience = Math.max(wires.millis(), healed) + 3.0 * timing.silence().toMillis();
    wires.runUntil(() -> !(outcome instanceof Outcome.Waiting), patience);
  }

  public Outcome outcome() {
    return requireNonNull(outcome, "the server fell silent with no outcome");
  }

  public VirtualNetwork network() {
    return wires;
  }

  /** Returns the places, from 0, of the users with these names. */
  public int[] indicesOf(List<String> names) {
    Set<String> wanted = Set.copyOf(names);
    return IntStream.range(0, roster.userCount())
        .filter(i -> wanted.contains(roster.member(PartyId.user(i + 1)).name()))
        .toArray();
  }

  /** Returns what a user's noise sink got in a round of noise samples. */
  public long[] noiseOf(int user) {
    return noise[user];
  }
}
