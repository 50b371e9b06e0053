package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.ServerStore;
import dev.antiphon.protocol.round.Timing;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** What all of the server's rounds share, and the sessions to which packets are routed. */
public final class ServerContext {
  /** Closed sessions stay to resend their last word; a dead user must not make them pile up. */
  private static final int MAX_CLOSED = 8;

  public final Endpoint endpoint;
  public final Timing timing;
  public final ServerStore store;
  public final Fits fits;

  private final Consumer<Outcome> outcomes;
  private final Consumer<PartyId> failedChecks;
  private final Consumer<String> log;
  private final Map<UUID, ServerSession> sessions = new LinkedHashMap<>();

  public ServerContext(
      Endpoint endpoint,
      Timing timing,
      ServerStore store,
      Consumer<Outcome> outcomes,
      Consumer<PartyId> failedChecks,
      DoubleConsumer progress,
      Consumer<String> log) {
    fits = new Fits(store, progress);
    this.endpoint = endpoint;
    this.timing = timing;
    this.store = store;
    this.outcomes = outcomes;
    this.failedChecks = failedChecks;
    this.log = log;
  }

  public Roster roster() {
    return endpoint.roster();
  }

  /** Passes an outcome on, and that of a fit's round as the fit's. */
  public void announce(Outcome outcome) {
    (RoundIds.isOfFit(outcome.id()) ? fits.translate(outcome) : Optional.of(outcome))
        .ifPresent(outcomes);
  }

  void onFailedCheck(String round, PartyId witness) {
    log(round, roster().member(witness).name() + " saw a check against cheating fail");
    failedChecks.accept(witness);
  }

  public void log(String round, String event) {
    log.accept(LogText.event(round, event));
  }

  ServerSession call(String round, Collection<PartyId> users, ServerSession.Listener listener) {
    sessions.values().removeIf(ServerSession::isOver);
    List<ServerSession> closed =
        sessions.values().stream().filter(ServerSession::isClosed).toList();
    sessions.values().removeAll(closed.subList(0, Math.max(0, closed.size() - MAX_CLOSED)));
    ServerSession session = new ServerSession(endpoint, timing, round, users, listener);
    sessions.put(session.conversation.id(), session);
    return session;
  }

  public void route(byte[] packet) {
    Header header = endpoint.admit(packet);
    if (header != null) {
      ServerSession session = sessions.get(header.conversation());
      if (session == null) {
        endpoint.countMisaddressed();
      } else {
        session.receive(header, packet);
      }
    }
  }

  public void tick() {
    sessions.values().removeIf(ServerSession::isOver);
    sessions.values().forEach(ServerSession::tick);
  }

  public boolean hasSessions() {
    return !sessions.isEmpty();
  }
}
