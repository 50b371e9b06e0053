package dev.antiphon.protocol.round.internal.wire;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.protocol.channel.internal.Payload;
import dev.antiphon.protocol.channel.internal.SignedKey;
import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.PolicySummary;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What parties say to each other on their links, in the order of a round. Secrets are byte arrays,
 * which a record does not print.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
@JsonSubTypes({
  @JsonSubTypes.Type(value = Message.Version.class, name = "version"),
  @JsonSubTypes.Type(value = Message.Proposal.class, name = "proposal"),
  @JsonSubTypes.Type(value = Message.Accept.class, name = "accept"),
  @JsonSubTypes.Type(value = Message.Refuse.class, name = "refuse"),
  @JsonSubTypes.Type(value = Message.Start.class, name = "start"),
  @JsonSubTypes.Type(value = Message.Describe.class, name = "describe"),
  @JsonSubTypes.Type(value = Message.Offer.class, name = "offer"),
  @JsonSubTypes.Type(value = Message.Analyst.class, name = "analyst"),
  @JsonSubTypes.Type(value = Message.Defer.class, name = "defer"),
  @JsonSubTypes.Type(value = Message.Poll.class, name = "poll"),
  @JsonSubTypes.Type(value = Message.Undecided.class, name = "undecided"),
  @JsonSubTypes.Type(value = Message.Published.class, name = "published"),
  @JsonSubTypes.Type(value = Message.Stock.class, name = "stock"),
  @JsonSubTypes.Type(value = Message.NextCircuit.class, name = "next-circuit"),
  @JsonSubTypes.Type(value = Message.Seed.class, name = "seed"),
  @JsonSubTypes.Type(value = Message.Piece.class, name = "piece"),
  @JsonSubTypes.Type(value = Message.Heartbeat.class, name = "status"),
  @JsonSubTypes.Type(value = Message.NoiseDone.class, name = "noise-done"),
  @JsonSubTypes.Type(value = Message.ChargeNeeded.class, name = "charge-needed"),
  @JsonSubTypes.Type(value = Message.CheckFailed.class, name = "check-failed"),
  @JsonSubTypes.Type(value = Message.Ready.class, name = "ready"),
  @JsonSubTypes.Type(value = Message.AllReady.class, name = "all-ready"),
  @JsonSubTypes.Type(value = Message.KeyShare.class, name = "key-share"),
  @JsonSubTypes.Type(value = Message.Report.class, name = "report"),
  @JsonSubTypes.Type(value = Message.Held.class, name = "held"),
  @JsonSubTypes.Type(value = Message.Open.class, name = "open"),
  @JsonSubTypes.Type(value = Message.Shares.class, name = "shares"),
  @JsonSubTypes.Type(value = Message.Close.class, name = "close")
})
public sealed interface Message {
  /** Reads a message, and refuses anything else with a {@link PeerFaultException}. */
  static Message decode(Payload payload) {
    try {
      return payload.raw() ? new Mpc(payload.bytes()) : Cbor.read(payload.bytes(), Message.class);
    } catch (IllegalArgumentException e) {
      throw new PeerFaultException("not a message", e);
    }
  }

  default Payload encode() {
    return this instanceof Mpc mpc
        ? new Payload(true, mpc.bytes())
        : new Payload(false, Cbor.write(this));
  }

  /**
   * Server to user before a proposal, and back: the version of the protocol that the sender speaks.
   * Its form never changes, nor that of a refusal, so that any two versions can name each other.
   */
  record Version(int number) implements Message {
    /** The version of a party that sends none. */
    public static final int FIRST = 1;

    public static final Version CURRENT = new Version(2);

    /** Says why a user and the server cannot work together. */
    public static String mismatch(int users, int servers, Roster roster) {
      String server = roster.member(PartyId.SERVER).name();
      return ("it speaks version "
              + users
              + " of the protocol, and "
              + server
              + " version "
              + servers)
          + ("; upgrade " + (users < servers ? "it" : server));
    }
  }

  /** Server to user, in place of a proposal: what does its policy offer? */
  record Describe() implements Message {}

  /** User to server: the public part of its policy. */
  record Offer(PolicySummary policy) implements Message {}

  /** Server to user, in place of a proposal: which rounds await its owner? */
  record Poll() implements Message {}

  /** User to server: the ids of those rounds. */
  record Undecided(List<String> rounds) implements Message {}

  /**
   * Server to user, before a proposal: who asks, and on a second line why. A release that knows no
   * purposes shows one as a part of the name.
   */
  record Analyst(String name) implements Message {
    public static Analyst of(String who, String why) {
      return new Analyst(who.replace('\n', '?') + (why.isEmpty() ? "" : "\n" + why));
    }

    public String who() {
      return name.split("\n", 2)[0];
    }

    public String why() {
      return name.contains("\n") ? name.split("\n", 2)[1] : "";
    }
  }

  /**
   * Server to user: the CBOR of a query, and a little-endian bit for each participant.
   *
   * @param maxCharges how many times in all the analyst lets this id cost a user its epsilon. With
   *     0 the attempt is a preparation, which only fills the stock
   * @param periodBits the size of each block's core. It is no part of the query, since a dropout
   *     may change it. Empty means no tails
   * @param fitRound in a round of a fit, the CBOR of what the server has chosen for that round
   */
  record Proposal(
      @JsonProperty("question") byte[] query,
      byte[] participants,
      int collusion,
      Security security,
      int maxCharges,
      int ahead,
      List<Integer> periodBits,
      @JsonInclude(JsonInclude.Include.NON_NULL) @JsonSetter(nulls = Nulls.SET)
          byte @Nullable [] fitRound)
      implements Message {
    public Proposal(
        byte[] query,
        byte[] participants,
        int collusion,
        Security security,
        int maxCharges,
        int ahead,
        List<Integer> periodBits) {
      this(query, participants, collusion, security, maxCharges, ahead, periodBits, null);
    }
  }

  /**
   * User to server: it will take part, with this many rows or, where people are protected, at most
   * this many; and names its noise made ahead or "".
   */
  record Accept(long rows, String stock) implements Message {}

  /** User to server: its policy allows the proposal, and its owner has yet to answer. */
  record Defer() implements Message {}

  /** User to server, before its refusal: a further report would cost more charges than allowed. */
  record ChargeNeeded() implements Message {}

  /** User to server, before its refusal: it has seen a check against cheating fail. */
  record CheckFailed() implements Message {}

  /** User to server: it will not go on; {@code opened} if it knows the round to be opened. */
  record Refuse(String reason, boolean opened) implements Message {}

  /**
   * Server to user: everyone accepted; the keys of the user's peers, and whether all contributors
   * named the same stock.
   */
  record Start(List<SignedKey> peers, boolean fromStock) implements Message {}

  /**
   * Contributor to contributor, first in an active attempt: the name of the stock that it took, or
   * "", and random bytes for the name of the next.
   */
  record Stock(String name, byte[] nonce) implements Message {}

  /** Contributor to contributor: a message of the circuit's evaluation. */
  record Mpc(byte[] bytes) implements Message {}

  /** Contributor to contributor: its MPC messages from here on are for the next block's circuit. */
  record NextCircuit() implements Message {}

  /** User to neighbour: the seed of a mask that the sender adds and the receiver subtracts. */
  record Seed(byte[] seed) implements Message {}

  /** Contributor to user, under rotation: its share of N plus the user's leaf, for each sample. */
  record Piece(byte[] elements) implements Message {}

  /** User to server: it is alive, has sent this much to users, and cannot reach these. */
  record Heartbeat(long bytes, List<Integer> unreachable) implements Message {
    /** Returns the time between two of them. */
    public static long intervalMillis(Duration silence) {
      return silence.toMillis() / 4;
    }
  }

  /** User to server, in a round of noise samples: it has its noise. */
  record NoiseDone(long bytes, int rounds) implements Message {}

  /** User to server, under active security: its noise is made and checked. */
  record Ready() implements Message {}

  /** Server to user: every user is ready, so it may pay and report. */
  record AllReady() implements Message {}

  /** User to holder: a share of the key of its report. */
  record KeyShare(byte[] share) implements Message {}

  /** User to server: its sealed report. */
  record Report(long bytes, byte[] sealed) implements Message {}

  /** Holder to server: it has stored a share of every key. */
  record Held() implements Message {}

  /** Server to holder: this attempt is committed. */
  record Open(String attempt) implements Message {}

  /** Holder to server: its shares, in the order of the participants. */
  record Shares(byte[] shares) implements Message {}

  /** Server to user, before the close: the release as JSON, for the owner's log. */
  record Published(String release) implements Message {
    /** A longer release stays on the server. */
    public static final int MAX_LENGTH = 256 << 10;

    public Published {
      if (release.length() > MAX_LENGTH) {
        throw new IllegalArgumentException("a release that is too long");
      }
    }
  }

  /** Server to user: the round is released, or else this attempt will never be committed. */
  record Close(boolean released) implements Message {}
}
