package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.channel.internal.Payload;
import dev.antiphon.protocol.channel.internal.SignedKey;
import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.mpc.CheckFailedException;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.StorageException;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.Message;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A user's side of one conversation with the server, from its invitation to its close. */
public final class UserSession {
  private static final int MAX_NAME_LENGTH = 128;

  private sealed interface Phase {}

  private record Invited() implements Phase {}

  private record Agreed(Admission.Accepted accepted) implements Phase {}

  private record Running(Admission.Accepted accepted, UserAttempt attempt) implements Phase {}

  /** It does no more work, and only hands over shares or hears how the round ended. */
  private record Idle() implements Phase {}

  private record Closed() implements Phase {}

  private final UserContext user;
  private final Conversation conversation;
  private final Consumer<UserSession> onProposal;
  private final long invitedAt;
  private final EarlyPackets early = new EarlyPackets();
  private long lastStatus;
  private int serverVersion = Message.Version.FIRST;
  private Phase phase = new Invited();
  private String analyst = "";
  private String purpose = "";
  private String release = "";

  public UserSession(
      UserContext user, Conversation conversation, Consumer<UserSession> onProposal) {
    this.user = user;
    this.conversation = conversation;
    this.onProposal = onProposal;
    invitedAt = user.endpoint().now();
    lastStatus = invitedAt;
    conversation.sayHello();
  }

  /** Returns whether only an invitation has come, which anyone could have replayed. */
  public boolean isUnproven() {
    return phase instanceof Invited;
  }

  public boolean isClosed() {
    return phase instanceof Closed;
  }

  /** Returns the bytes of the server's messages that are not whole yet. */
  public long unfinished() {
    return conversation.unfinished(PartyId.SERVER);
  }

  /** Gives up on a server that sends more than the user has room for. */
  public void overflow() {
    refuse("it has no room for so long a message; ask for fewer cells, or have it raise its heap");
    phase = new Closed();
  }

  /** Ends the work of this attempt. */
  public void retire() {
    abandon(new Idle());
  }

  public void receive(Header header, byte[] packet) {
    if (header.kind() == Header.Kind.INVITATION) {
      user.endpoint().countReplayed();
      if (isUnproven()) {
        conversation.sayHello();
      }
    } else if (phase instanceof Agreed agreed && !header.from().isServer()) {
      if (!early.keep(header, packet, agreed.accepted().terms().roles.size())) {
        user.endpoint().countMisaddressed();
      }
    } else {
      guarded(
          header.from(),
          () -> {
            for (Payload payload : conversation.receive(header, packet)) {
              onMessage(header.from(), Message.decode(payload));
            }
          });
    }
  }

  public void tick() {
    long now = user.endpoint().now();
    long silence = user.timing().silence().toMillis();
    if (isUnproven()) {
      if (now - invitedAt > user.timing().answer().toMillis() + silence) {
        phase = new Closed();
      }
    } else if (conversation.stalledFor(PartyId.SERVER) > silence) {
      log("gave up waiting for " + name(PartyId.SERVER));
      abandon(new Closed());
      return;
    } else if (now - lastStatus >= Message.Heartbeat.intervalMillis(user.timing().silence())) {
      lastStatus = now;
      List<Integer> unreachable =
          conversation.peers().stream()
              .filter(peer -> conversation.stalledFor(peer) > silence)
              .map(PartyId::number)
              .toList();
      send(new Message.Heartbeat(conversation.bytesToUsers(), unreachable));
    }
    conversation.tick();
  }

  /** Whatever goes wrong, the user stays out, and says whose fault it was. */
  private void guarded(PartyId sender, Runnable event) {
    try {
      event.run();
    } catch (StorageException e) {
      log("the store failed: " + e.getMessage());
      refuse("its ledger cannot be read or written");
    } catch (CheckFailedException e) {
      user.onFailedCheck().run();
      send(new Message.CheckFailed());
      refuse(
          "it saw the "
              + e.check()
              + " check fail"
              + e.peer().map(peer -> " for " + name(peer)).orElse(""));
    } catch (PeerFaultException e) {
      refuse("a message from " + name(sender) + " does not fit the protocol");
    } catch (RuntimeException bug) {
      // Its message might hold a secret, and its place cannot.
      log(
          "internal error: "
              + bug.getClass().getName()
              + Stream.of(bug.getStackTrace()).limit(3).toList());
      refuse("it met an error of its own");
    }
  }

  private void onMessage(PartyId from, Message message) {
    if (!from.isServer()) {
      if (phase instanceof Running running) {
        running.attempt().receive(from, message);
      }
    } else if (message instanceof Message.Version version && isUnproven()) {
      serverVersion = version.number();
      send(Message.Version.CURRENT);
    } else if (message instanceof Message.Describe) {
      retire();
      send(new Message.Offer(user.summary().apply(user.policy())));
    } else if (message instanceof Message.Poll) {
      retire();
      send(new Message.Undecided(user.owner().undecided()));
    } else if (message instanceof Message.Analyst named && isUnproven()) {
      analyst = LogText.line(named.who(), MAX_NAME_LENGTH);
      purpose = LogText.line(named.why());
    } else if (message instanceof Message.Published published) {
      release = published.release().strip();
    } else if (message instanceof Message.Proposal proposal && isUnproven()) {
      onProposal.accept(this);
      answer(
          new Admission(user, conversation.round(), analyst, purpose)
              .judge(proposal, serverVersion));
    } else if (message instanceof Message.Start start && phase instanceof Agreed agreed) {
      start(agreed.accepted(), start);
    } else if (message instanceof Message.AllReady && phase instanceof Running running) {
      running.attempt().onAllReady();
    } else if (message instanceof Message.Open open) {
      retire();
      user.ledger()
          .open(conversation.round(), open.attempt())
          .ifPresentOrElse(
              shares -> send(new Message.Shares(shares)),
              () -> refuse("it holds no shares of that attempt"));
    } else if (message instanceof Message.Close close) {
      close(close.released());
    } else if (!(phase instanceof Idle)) {
      throw new PeerFaultException("an unexpected message");
    }
  }

  private void answer(Admission.Verdict verdict) {
    if (verdict instanceof Admission.Accepted accepted) {
      phase = new Agreed(accepted);
      send(
          new Message.Accept(accepted.rows(), user.noiseContext().stock().offer(accepted.terms())));
    } else if (verdict instanceof Admission.Refused refused) {
      if (refused.chargeNeeded()) {
        send(new Message.ChargeNeeded());
      }
      refuse(refused.refusal(), refused.inquiry());
    } else {
      retire();
      log("awaits its owner's approval");
      send(new Message.Defer());
    }
  }

  private void start(Admission.Accepted accepted, Message.Start start) {
    Terms terms = accepted.terms();
    BitSet missing = terms.peers(terms.roles.rank(user.endpoint().self()));
    byte[] binding = terms.binding();
    for (SignedKey key : start.peers()) {
      int rank = key.party() < 0 ? -1 : terms.roles.rank(new PartyId(key.party()));
      if (rank < 0 || !missing.get(rank) || !conversation.connect(key, binding)) {
        throw new PeerFaultException("a key that is not a peer's");
      }
      missing.clear(rank);
    }
    if (!missing.isEmpty()) {
      throw new PeerFaultException("a peer has no key");
    }
    UserAttempt attempt =
        new UserAttempt(
            user,
            conversation,
            accepted,
            start.fromStock(),
            this::refuse,
            next -> guarded(user.endpoint().self(), next));
    phase = new Running(accepted, attempt);
    attempt.start();
    early.takeAll().forEach(one -> receive(one.header(), one.packet()));
  }

  private void close(boolean released) {
    abandon(new Closed());
    conversation.acknowledge(PartyId.SERVER);
    if (released) {
      String round = conversation.round();
      String query = RoundIds.queryOf(round);
      if (!query.equals(round)) {
        released(round, "");
      }
      // The server sends the release of a fit with its last round.
      if (query.equals(round) || !release.isEmpty()) {
        released(query, release);
      }
      log("released");
    } else {
      user.ledger().discarded(conversation.round(), conversation.id().toString());
    }
  }

  private void released(String id, String json) {
    user.ledger().released(id, json);
    user.totals().released(id);
  }

  /** Every attempt ends here, however it does. Returns what was accepted and not paid for. */
  private Optional<Admission.Accepted> leave(Phase next) {
    Phase left = phase;
    phase = next;
    early.takeAll();
    if (left instanceof Running running) {
      running.attempt().end();
      if (running.attempt().isUnchecked()) {
        log("an active attempt ended before its checks");
        user.unchecked().count(user.endpoint().now());
      }
      return running.attempt().hasPaid() ? Optional.empty() : Optional.of(running.accepted());
    }
    return left instanceof Agreed agreed ? Optional.of(agreed.accepted()) : Optional.empty();
  }

  private void abandon(Phase next) {
    leave(next)
        .filter(Admission.Accepted::costs)
        .ifPresent(unused -> tellOwner(() -> user.owner().onUnused(unused.inquiry())));
  }

  private void refuse(String reason) {
    refuse(new Message.Refuse(reason, false));
  }

  private void refuse(Message.Refuse refusal) {
    refuse(refusal, null);
  }

  /**
   * The owner hears what was refused: {@code asked}, or else a query that is accepted and not paid.
   */
  private void refuse(Message.Refuse refusal, @Nullable Inquiry asked) {
    if (isClosed()) {
      return;
    }
    Optional<Inquiry> refused =
        leave(new Idle())
            .filter(accepted -> !accepted.terms().isPreparation())
            .map(Admission.Accepted::inquiry)
            .or(() -> Optional.ofNullable(asked));
    log("refused: " + refusal.reason());
    send(refusal);
    refused.ifPresent(
        inquiry ->
            tellOwner(() -> user.owner().onRefused(inquiry, LogText.line(refusal.reason()))));
  }

  /** Nothing rests on what the owner is told here, so a store that fails changes no answer. */
  private void tellOwner(Runnable news) {
    try {
      news.run();
    } catch (StorageException e) {
      log("the store failed: " + e.getMessage());
    }
  }

  private String name(PartyId party) {
    return user.endpoint().roster().member(party).name();
  }

  private void send(Message message) {
    conversation.send(PartyId.SERVER, message.encode());
  }

  private void log(String event) {
    user.log(conversation.round(), event);
  }
}
