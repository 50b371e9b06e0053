package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.channel.internal.SignedKey;
import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.StorageException;
import dev.antiphon.protocol.round.internal.terms.Seals;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The server's side of one attempt, from the invitations until every report and share is in. */
public final class ServerAttempt implements ServerSession.Listener {
  /** How an attempt ends. */
  public sealed interface End {}

  /** It is discarded, and the round may start again among the survivors. */
  record Discarded() implements End {}

  /** It is discarded, and the round waits for the owners of these users. */
  public record Deferred(Set<PartyId> owners) implements End {}

  /** The round is over with no commit. */
  public record Over(Outcome outcome) implements End {}

  /** Everything has arrived, and the attempt can be committed. */
  public record Complete(Commit commit, TranslatedQuery query, Terms terms, ServerSession session)
      implements End {}

  public final Round round;

  private final ServerContext server;
  private final ServerSession session;
  private final Dropouts dropouts;

  /** The users who owe an answer to the proposal or, after the start, a report. */
  private final Set<PartyId> awaited = new TreeSet<>();

  private final Set<PartyId> awaitedHolders = new TreeSet<>();
  private final Set<PartyId> unready = new TreeSet<>();
  private final Map<PartyId, byte[]> reports = new TreeMap<>();
  private final Map<PartyId, Long> userBytes = new HashMap<>();
  private final Set<PartyId> versionKnown = new HashSet<>();
  private final Set<PartyId> deferring = new TreeSet<>();
  private final Set<String> stocks = new HashSet<>();
  private @Nullable Terms terms;
  private @Nullable Accuracy accuracy;
  private @Nullable End end;
  private boolean refused;
  private long rows;
  private int rounds;

  public ServerAttempt(ServerContext server, Round round) {
    this.server = server;
    this.round = round;
    round.countAttempt();
    session = server.call(round.id(), round.survivors(), this);
    dropouts = new Dropouts(session.conversation, server.timing);
  }

  /** Ends the attempt at once, to make way for another. */
  public void cancel() {
    discard(new Discarded());
  }

  public Optional<End> end() {
    return Optional.ofNullable(end);
  }

  @Override
  public void onHello(PartyId user) {
    if (session.allAnswered()) {
      propose();
    }
  }

  @Override
  public void onMessage(PartyId user, Message message) {
    Terms agreed = terms;
    boolean started = accuracy != null;
    if (agreed == null) {
      throw new PeerFaultException("a message before the proposal");
    } else if (versionKnown.add(user)) {
      onVersion(
          user, message instanceof Message.Version its ? its.number() : Message.Version.FIRST);
    } else if (message instanceof Message.Heartbeat status) {
      userBytes.put(user, status.bytes());
      for (int peer : status.unreachable()) {
        if (peer < 0) {
          throw new PeerFaultException("a party that cannot be");
        }
        dropouts.complain(user, new PartyId(peer), server.endpoint.now());
      }
    } else if (message instanceof Message.Refuse refusal) {
      onRefusal(user, refusal);
    } else if (message instanceof Message.ChargeNeeded && !started && agreed.waitsForAll()) {
      round.needsCharge();
    } else if (message instanceof Message.CheckFailed
        && started
        && agreed.security() == Security.ACTIVE) {
      // Once all are ready the reports are leaving, and a claim like this is only a refusal.
      if ((agreed.isNoiseOnly() || !unready.isEmpty()) && round.checkFailedAt(user)) {
        server.onFailedCheck(round.id(), user);
      }
    } else if (message instanceof Message.Ready) {
      tickOff(unready, user);
      if (unready.isEmpty() && chargeAnalyst()) {
        session.sendToAll(new Message.AllReady());
      }
    } else if (message instanceof Message.Defer && !started) {
      tickOff(awaited, user);
      deferring.add(user);
    } else if (message instanceof Message.Accept accept && !started && accept.rows() >= 0) {
      tickOff(awaited, user);
      if (agreed.roles.rank(user) < agreed.plan.contributors()) {
        stocks.add(accept.stock());
      }
      rows = accept.rows() > Long.MAX_VALUE - rows ? Long.MAX_VALUE : rows + accept.rows();
    } else if (message instanceof Message.NoiseDone done && started && agreed.isNoiseOnly()) {
      tickOff(awaited, user);
      userBytes.put(user, done.bytes());
      rounds = Math.max(rounds, done.rounds());
    } else if (message instanceof Message.Report report && started && !agreed.isNoiseOnly()) {
      Sizes.require(report.sealed(), Seals.sealedBytes(agreed.plan.dimension()));
      tickOff(awaited, user);
      userBytes.put(user, report.bytes());
      reports.put(user, report.sealed());
      round.paidBy(user);
    } else if (message instanceof Message.Held) {
      tickOff(awaitedHolders, user);
    } else {
      throw new PeerFaultException("an unexpected message");
    }
    advance(agreed);
  }

  @Override
  public void onMalformed(PartyId user) {
    round.refusedBy(user, "its messages do not fit the protocol");
    discard(new Discarded());
  }

  public void tick() {
    if (terms == null) {
      if (session.age() >= server.timing.answer().toMillis()) {
        round.lose(session.stopInviting());
        propose();
      }
      return;
    }
    List<PartyId> lost = dropouts.lost(server.endpoint.now(), this::onBrokenLink);
    if (!lost.isEmpty()) {
      server.log(round.id(), "lost " + LogText.list(server.roster().names(lost)));
      round.lose(lost);
      discard(new Discarded());
    } else if (session.age() > server.timing.attempt().toMillis()) {
      round.lose(awaited);
      round.lose(awaitedHolders);
      fail(Outcome.Reason.TIMED_OUT, "an attempt ran past its deadline");
    }
  }

  private void onBrokenLink(PartyId user, Set<PartyId> peers) {
    String link =
        "the link between %s and %s is broken"
            .formatted(
                server.roster().member(user).name(), LogText.list(server.roster().names(peers)));
    server.log(round.id(), link);
    round.cutOff(user, link);
  }

  private void propose() {
    Optional<Outcome.Failed> shortage = round.shortage();
    if (shortage.isPresent()) {
      discard(new Over(shortage.get()));
      return;
    }
    try {
      Terms proposed = round.terms();
      terms = proposed;
      dropouts.watchFrom(server.endpoint.now());
      awaited.addAll(session.conversation.peers());
      session.sendToAll(Message.Version.CURRENT);
      Message.Analyst asker = Message.Analyst.of(round.request.analyst(), round.request.purpose());
      if (!asker.name().isEmpty()) {
        session.sendToAll(asker);
      }
      session.sendToAll(proposed.proposal);
    } catch (IllegalArgumentException e) {
      fail(Outcome.Reason.INVALID, String.valueOf(e.getMessage()));
    }
  }

  private void onVersion(PartyId user, int version) {
    int own = Message.Version.CURRENT.number();
    if (version != own) {
      String reason = Message.Version.mismatch(version, own, server.roster());
      server.log(round.id(), server.roster().member(user).name() + " is left out: " + reason);
      onRefusal(user, new Message.Refuse(reason, false));
    }
  }

  private void onRefusal(PartyId user, Message.Refuse refusal) {
    round.refusedBy(user, refusal.reason());
    awaited.remove(user);
    refused = true;
    if (refusal.opened()) {
      // Going on without this user would release a second result for the price of one.
      fail(Outcome.Reason.CONFLICT, "the round cannot be run again");
    }
  }

  private void advance(Terms agreed) {
    Accuracy planned = accuracy;
    if (end != null) {
      return;
    }
    if (refused && (planned != null || awaited.isEmpty())) {
      discard(new Discarded());
    } else if (awaited.isEmpty() && awaitedHolders.isEmpty()) {
      if (!deferring.isEmpty()) {
        discard(new Deferred(deferring));
      } else if (planned == null) {
        start(agreed);
      } else {
        complete(agreed, planned);
      }
    }
  }

  private void start(Terms agreed) {
    boolean fromStock = stocks.size() == 1 && !stocks.contains("");
    if (agreed.isPreparation() && fromStock) {
      noiseMade();
      return;
    }
    try {
      // Users name no rows for a preparation, and a mean is planned for at least one.
      accuracy =
          round
              .query
              .planned(agreed)
              .errors()
              .accuracy(round.request.query().loss(), agreed.isPreparation() ? 1 : rows);
    } catch (IllegalArgumentException e) {
      fail(Outcome.Reason.INVALID, String.valueOf(e.getMessage()));
      return;
    }
    if (!agreed.isNoiseOnly() && !agreed.waitsForAll() && !chargeAnalyst()) {
      return;
    }
    List<PartyId> users = agreed.roles.first(agreed.roles.size());
    awaited.addAll(users);
    if (agreed.waitsForAll()) {
      unready.addAll(users);
    }
    awaitedHolders.addAll(users.subList(0, agreed.holders()));
    for (int rank = 0; rank < users.size(); rank++) {
      List<SignedKey> keys =
          agreed.peers(rank).stream().mapToObj(peer -> session.keyOf(users.get(peer))).toList();
      session.send(users.get(rank), new Message.Start(keys, fromStock));
    }
  }

  /** From the server's next word on a user may pay, whether or not the server ever hears of it. */
  private boolean chargeAnalyst() {
    try {
      server
          .store
          .chargeAnalyst(round.request, round.fingerprint)
          .ifPresent(objection -> fail(Outcome.Reason.REFUSED, objection));
    } catch (StorageException e) {
      fail(Outcome.Reason.STORAGE, "the store failed: " + e.getMessage());
    }
    return end == null;
  }

  private void complete(Terms agreed, Accuracy planned) {
    if (agreed.isNoiseOnly()) {
      noiseMade();
      return;
    }
    Commit commit =
        new Commit(
            round.id(),
            session.conversation.id().toString(),
            server.roster().fingerprint(),
            agreed.proposal,
            rows,
            planned,
            List.copyOf(reports.values()),
            round.absentNames(),
            round.refusals(),
            round.attempts(),
            round.bytes() + bytes());
    end = new Complete(commit, round.query, agreed, session);
    session.abandon();
  }

  private void noiseMade() {
    List<String> names = server.roster().names(session.conversation.peers());
    discard(
        new Over(
            new Outcome.NoiseMade(
                round.id(), names, rounds, round.attempts(), round.bytes() + bytes())));
  }

  private void fail(Outcome.Reason reason, String cause) {
    discard(new Over(round.failure(reason, cause)));
  }

  private void discard(End how) {
    end = how;
    round.addBytes(bytes());
    session.close(false);
  }

  private long bytes() {
    return session.conversation.bytesAtServer()
        + userBytes.values().stream().mapToLong(Long::longValue).sum();
  }

  private static void tickOff(Set<PartyId> owing, PartyId user) {
    if (!owing.remove(user)) {
      throw new PeerFaultException("a message that was not owed");
    }
  }
}
