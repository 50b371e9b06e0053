package dev.antiphon.protocol.round;

import dev.antiphon.protocol.internal.channel.Endpoint;
import dev.antiphon.protocol.internal.channel.Header;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;

/** What all of the server's rounds share, and the meetings to which packets are routed. */
final class Server {
  /** Closed meetings stay to resend their last word; a dead user must not make them pile up. */
  private static final int MAX_CLOSED = 8;

  final Endpoint endpoint;
  final Timing timing;
  final ServerStore store;

  private final Consumer<Outcome> outcomes;
  private final Consumer<String> log;
  private final Map<UUID, Meeting> meetings = new LinkedHashMap<>();

  Server(
      Endpoint endpoint,
      Timing timing,
      ServerStore store,
      Consumer<Outcome> outcomes,
      Consumer<String> log) {
    this.endpoint = endpoint;
    this.timing = timing;
    this.store = store;
    this.outcomes = outcomes;
    this.log = log;
  }

  Roster roster() {
    return endpoint.roster();
  }

  void announce(Outcome outcome) {
    outcomes.accept(outcome);
  }

  void log(String round, String event) {
    log.accept(Text.event(round, event));
  }

  Meeting call(String round, Collection<PartyId> users, Meeting.Listener listener) {
    meetings.values().removeIf(Meeting::isOver);
    List<Meeting> closed = meetings.values().stream().filter(Meeting::isClosed).toList();
    meetings.values().removeAll(closed.subList(0, Math.max(0, closed.size() - MAX_CLOSED)));
    Meeting meeting = new Meeting(endpoint, timing, round, users, listener);
    meetings.put(meeting.conversation.id(), meeting);
    return meeting;
  }

  void route(byte[] packet) {
    Header header = endpoint.admit(packet);
    if (header != null) {
      Meeting meeting = meetings.get(header.conversation());
      if (meeting == null) {
        endpoint.countMisaddressed();
      } else {
        meeting.receive(header, packet);
      }
    }
  }

  void tick() {
    meetings.values().removeIf(Meeting::isOver);
    meetings.values().forEach(Meeting::tick);
  }

  boolean hasMeetings() {
    return !meetings.isEmpty();
  }
}
