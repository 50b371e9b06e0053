package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** Decides, from silences and from the users' complaints, whom an attempt has lost. */
final class Dropouts {
  private final Conversation conversation;
  private final Timing timing;
  private final Map<PartyId, Set<PartyId>> broken = new TreeMap<>();
  private long watchedSince;
  private long firstComplaint = Party.NEVER;

  Dropouts(Conversation conversation, Timing timing) {
    this.conversation = conversation;
    this.timing = timing;
  }

  /** Starts the clock: users have no reason to speak between their hello and the proposal. */
  void watchFrom(long now) {
    watchedSince = now;
  }

  void complain(PartyId user, PartyId unreachable, long now) {
    if (conversation.isLinked(unreachable) && !user.equals(unreachable)) {
      broken.computeIfAbsent(user, key -> new TreeSet<>()).add(unreachable);
      broken.computeIfAbsent(unreachable, key -> new TreeSet<>()).add(user);
      firstComplaint = Math.min(firstComplaint, now);
    }
  }

  /**
   * Returns the users to go on without, or none while the attempt may still succeed.
   *
   * @param onBrokenLink takes a user who is left out though alive, and those whom it cannot reach
   */
  List<PartyId> lost(long now, BiConsumer<PartyId, Set<PartyId>> onBrokenLink) {
    long silence = timing.silence().toMillis();
    // One more heartbeat lets every complaint about the same fault come in.
    boolean split =
        firstComplaint != Party.NEVER
            && now - firstComplaint > Message.Heartbeat.intervalMillis(timing.silence());
    if (!split && quietFor(silence, now).isEmpty()) {
      return List.of();
    }
    // Users who are well on the way to their deadline would only hold up the next attempt.
    List<PartyId> lost = new ArrayList<>(quietFor(silence * 3 / 4, now));
    lost.forEach(this::remove);
    while (!broken.isEmpty()) {
      PartyId worst =
          Collections.max(
                  broken.entrySet(),
                  Comparator.<Map.Entry<PartyId, Set<PartyId>>>comparingInt(
                          entry -> entry.getValue().size())
                      .thenComparing(Map.Entry::getKey))
              .getKey();
      lost.add(worst);
      onBrokenLink.accept(worst, Set.copyOf(broken.getOrDefault(worst, Set.of())));
      remove(worst);
    }
    return lost;
  }

  private List<PartyId> quietFor(long millis, long now) {
    if (now - watchedSince <= millis) {
      return List.of();
    }
    return conversation.peers().stream()
        .filter(
            user -> Math.max(conversation.silentFor(user), conversation.stalledFor(user)) > millis)
        .toList();
  }

  private void remove(PartyId user) {
    broken.remove(user);
    broken.values().forEach(others -> others.remove(user));
    broken.values().removeIf(Set::isEmpty);
  }
}
