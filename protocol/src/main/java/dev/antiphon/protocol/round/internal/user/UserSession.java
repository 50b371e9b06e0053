package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.channel.internal.Payload;
import dev.antiphon.protocol.channel.internal.SignedKey;
import dev.antiphon.protocol.mpc.CheckFailedException;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.plan.internal.RoundMemory;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.StorageException;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.Message;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A user's side of one conversation with the server, from its invitation to its close. */
public final class UserSession {
  /** Peers that start first may send this much before the server's start arrives here. */
  private static final int MAX_EARLY_BYTES = 16 << 20;

  /**
   * And this much for each user: a holder's start is long, and everyone's share may overtake it.
   */
  private static final long EARLY_BYTES_OF_A_USER = 1024;

  private static final int EARLY_OVERHEAD_BYTES = 256;
  private static final int MAX_NAME_LENGTH = 128;

  private sealed interface Phase {}

  private record Invited() implements Phase {}

  private record Accepted(Terms terms, Inquiry inquiry, long rows, boolean costs)
      implements Phase {}

  private record Running(Accepted accepted, UserAttempt attempt) implements Phase {}

  /** It does no more work, and only hands over shares or hears how the round ended. */
  private record Idle() implements Phase {}

  private record Closed() implements Phase {}

  private record Early(Header header, byte[] packet) {}

  private final UserContext user;
  private final Conversation conversation;
  private final Consumer<UserSession> onProposal;
  private final long invitedAt;
  private final List<Early> early = new ArrayList<>();
  private long earlyBytes;
  private long lastStatus;
  private int serverVersion = Message.Version.FIRST;
  private Phase phase = new Invited();
  private String analyst = "";
  private String release = "";

  /** What was proposed, for as long as a refusal would be news to the owner. */
  private @Nullable Inquiry asked;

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

  /** Ends the work of this attempt. */
  public void retire() {
    leave(new Idle());
  }

  private void leave(Phase next) {
    if (phase instanceof Running running && running.attempt().isUnchecked()) {
      log("an active attempt ended before its checks");
    }
    Phase left =
        phase instanceof Running running && !running.attempt().hasPaid()
            ? running.accepted()
            : phase;
    phase = next;
    asked = null;
    early.clear();
    if (left instanceof Accepted accepted && accepted.costs()) {
      tellOwner(() -> user.owner().onUnused(accepted.inquiry()));
    }
  }

  /** Nothing rests on what the owner is told here, so a store that fails changes no answer. */
  private void tellOwner(Runnable news) {
    try {
      news.run();
    } catch (StorageException e) {
      log("the store failed: " + e.getMessage());
    }
  }

  public void receive(Header header, byte[] packet) {
    if (header.kind() == Header.Kind.INVITATION) {
      user.endpoint().countReplayed();
      if (isUnproven()) {
        conversation.sayHello();
      }
    } else if (phase instanceof Accepted accepted && !header.from().isServer()) {
      long room = MAX_EARLY_BYTES + EARLY_BYTES_OF_A_USER * accepted.terms().roles.size();
      int cost = packet.length + EARLY_OVERHEAD_BYTES;
      if (header.kind() == Header.Kind.DATA && earlyBytes + cost <= room) {
        earlyBytes += cost;
        early.add(new Early(header, packet));
      } else {
        user.endpoint().countMisaddressed();
      }
    } else {
      try {
        for (Payload payload : conversation.receive(header, packet)) {
          onMessage(header.from(), Message.decode(payload));
        }
      } catch (StorageException e) {
        log("the store failed: " + e.getMessage());
        refuse("its ledger cannot be read or written");
      } catch (CheckFailedException e) {
        onFailedCheck(e);
      } catch (IllegalArgumentException e) {
        String sender = user.endpoint().roster().member(header.from()).name();
        refuse("a message from " + sender + " does not fit the protocol");
      }
    }
  }

  private void onFailedCheck(CheckFailedException failure) {
    String suspect =
        failure
            .peer()
            .map(peer -> " for " + user.endpoint().roster().member(peer).name())
            .orElse("");
    user.onFailedCheck().run();
    send(new Message.CheckFailed());
    refuse("it saw the " + failure.check() + " check fail" + suspect);
  }

  public void tick() {
    long now = user.endpoint().now();
    long silence = user.timing().silence().toMillis();
    if (isUnproven()) {
      if (now - invitedAt > user.timing().answer().toMillis() + silence) {
        phase = new Closed();
      }
      conversation.tick();
      return;
    }
    if (conversation.stalledFor(PartyId.SERVER) > silence) {
      log("gave up waiting for " + user.endpoint().roster().member(PartyId.SERVER).name());
      leave(new Closed());
      return;
    }
    if (now - lastStatus >= Message.Heartbeat.intervalMillis(user.timing().silence())) {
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
      analyst = LogText.line(named.name(), MAX_NAME_LENGTH);
    } else if (message instanceof Message.Published published) {
      release = published.release().strip();
    } else if (message instanceof Message.Proposal proposal && isUnproven()) {
      onProposal.accept(this);
      consider(proposal);
    } else if (message instanceof Message.Start start && phase instanceof Accepted accepted) {
      start(accepted, start);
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
      throw new IllegalArgumentException("an unexpected message");
    }
  }

  private void consider(Message.Proposal proposal) {
    asked = Inquiries.unreadable(conversation.round(), analyst);
    if (serverVersion != Message.Version.CURRENT.number()) {
      refuse(
          Message.Version.mismatch(
              Message.Version.CURRENT.number(), serverVersion, user.endpoint().roster()));
      return;
    }
    Optional<Message.Refuse> tooLong =
        lackOfMemory(RoundMemory.ofDecoding(proposal.question().length));
    if (tooLong.isPresent()) {
      refuse(tooLong.get());
      return;
    }
    Terms terms;
    try {
      terms = new Terms(proposal, user.endpoint().roster());
    } catch (IllegalArgumentException e) {
      refuse("it cannot run the proposal: " + e.getMessage());
      return;
    }
    int charge = user.ledger().chargeNumber(conversation.round(), terms);
    Inquiry inquiry = Inquiries.of(conversation.round(), analyst, terms, charge);
    asked = inquiry;
    if (!RoundIds.isValid(conversation.round()) || terms.roles.rank(user.endpoint().self()) < 0) {
      throw new IllegalArgumentException("a proposal for someone else");
    }
    if (terms.isPreparation()) {
      // No row is read and no report leaves, so there is nothing for a policy or a ledger to judge.
      asked = null;
      if (user.owner().isPaused()) {
        refuse("its owner has paused it");
      } else {
        lackOfMemory(terms).ifPresentOrElse(this::refuse, () -> accept(terms, inquiry, false));
      }
      return;
    }
    if (terms.isNoiseOnly() && user.sink() == null) {
      refuse("it does not give out noise samples");
      return;
    }
    if (user.totals().isDropped(conversation.round())) {
      refuse("it no longer has its totals of round " + conversation.round() + "; use a new id");
      return;
    }
    if (user.ledger().needsUnaskedCharge(conversation.round(), terms)) {
      send(new Message.ChargeNeeded());
    }
    user.ledger()
        .objection(conversation.round(), terms)
        .or(() -> lackOfMemory(terms))
        .ifPresentOrElse(this::refuse, () -> askOwner(terms, inquiry, charge > 0));
  }

  private void askOwner(Terms terms, Inquiry inquiry, boolean costs) {
    DataOwner.Consent consent = costs ? user.owner().consent(inquiry) : DataOwner.Consent.GIVEN;
    switch (consent) {
      case GIVEN -> accept(terms, inquiry, costs);
      case AWAITED -> {
        retire();
        log("awaits its owner's approval");
        send(new Message.Defer());
      }
      case DENIED -> refuse("its owner denied the query");
      case ASKED_OTHERWISE -> refuse("its owner was asked something else under this id");
      case TOO_MANY -> refuse("too many queries await its owner already");
    }
  }

  /**
   * Judges by the public cap, so that running out of memory cannot show the true number of rows.
   */
  private Optional<Message.Refuse> lackOfMemory(Terms terms) {
    Statistic statistic = terms.question.statistic();
    return lackOfMemory(
        new RoundMemory(
                statistic,
                terms.recipe,
                terms.roles.size(),
                terms.roles.collusion(),
                terms.security())
            .ofUser(statistic.unit().protectsPeople() ? user.policy().rowCap() : 0));
  }

  private static Optional<Message.Refuse> lackOfMemory(long needed) {
    return RoundMemory.shortfall(needed)
        .map(
            heap ->
                new Message.Refuse(
                    "for this query it needs "
                        + heap
                        + "; ask for fewer cells or aggregates, or have it raise its heap or lower any row-cap",
                    false));
  }

  private void accept(Terms terms, Inquiry inquiry, boolean costs) {
    long rows =
        terms.isNoiseOnly()
            ? 0
            : terms.question.statistic().unit().protectsPeople()
                ? user.policy().rowCap()
                : user.totals().rows(conversation.round());
    phase = new Accepted(terms, inquiry, rows, costs);
    send(new Message.Accept(rows, user.noiseContext().stock().offer(terms)));
  }

  private void start(Accepted accepted, Message.Start start) {
    Terms terms = accepted.terms();
    BitSet missing = terms.peers(terms.roles.rank(user.endpoint().self()));
    byte[] binding = terms.binding();
    for (SignedKey key : start.peers()) {
      int rank = terms.roles.rank(new PartyId(key.party()));
      if (rank < 0 || !missing.get(rank) || !conversation.connect(key, binding)) {
        throw new IllegalArgumentException("a key that is not a peer's");
      }
      missing.clear(rank);
    }
    if (!missing.isEmpty()) {
      throw new IllegalArgumentException("a peer has no key");
    }
    phase =
        new Running(
            accepted,
            new UserAttempt(
                user,
                conversation,
                terms,
                accepted.inquiry(),
                accepted.rows(),
                start.fromStock(),
                this::refuse));
    List<Early> waiting = List.copyOf(early);
    early.clear();
    waiting.forEach(one -> receive(one.header(), one.packet()));
  }

  private void close(boolean released) {
    leave(new Closed());
    conversation.acknowledge(PartyId.SERVER);
    if (released) {
      user.ledger().released(conversation.round(), release);
      user.totals().released(conversation.round());
      log("released");
    } else {
      user.ledger().discarded(conversation.round(), conversation.id().toString());
    }
  }

  private void refuse(String reason) {
    refuse(new Message.Refuse(reason, false));
  }

  private void refuse(Message.Refuse refusal) {
    if (!isClosed()) {
      Inquiry refused =
          phase instanceof Running running && running.attempt().hasPaid() ? null : asked;
      phase = new Idle();
      early.clear();
      log("refused: " + refusal.reason());
      send(refusal);
      asked = null;
      if (refused != null) {
        tellOwner(() -> user.owner().onRefused(refused, LogText.line(refusal.reason())));
      }
    }
  }

  private void send(Message message) {
    conversation.send(PartyId.SERVER, message.encode());
  }

  private void log(String event) {
    user.log(conversation.round(), event);
  }
}
