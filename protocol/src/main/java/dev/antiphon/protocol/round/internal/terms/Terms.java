package dev.antiphon.protocol.round.internal.terms;

import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A proposal as each party works it out for itself: the query, its certified plan and the roles.
 */
public final class Terms {
  /** Under rotation a contributor holds a piece for every user and coordinate at once. */
  private static final long MAX_ROTATED_VALUES = 1 << 25;

  public final Message.Proposal proposal;
  public final UserQuery query;
  public final Roles roles;
  public final RoundPlan plan;
  private final String queryFingerprint;
  private final String fingerprint;

  /** Refuses a proposal that cannot be run with an IllegalArgumentException. */
  public Terms(Message.Proposal proposal, UserQuery query, Roster roster) {
    BitSet participants = BitSet.valueOf(proposal.participants());
    if (participants.length() > roster.userCount() + 1) {
      throw new IllegalArgumentException("the attempt has a user who is not in the roster");
    }
    if (proposal.ahead() < 0 || proposal.ahead() > Request.MAX_AHEAD) {
      throw new IllegalArgumentException("the attempt makes too much noise ahead");
    }
    if (proposal.maxCharges() < 0) {
      throw new IllegalArgumentException("the attempt allows a negative number of charges");
    }
    this.proposal = proposal;
    this.query = query;
    queryFingerprint = fingerprint(proposal.query(), proposal.security(), isOfFit());
    fingerprint = ofRound(queryFingerprint, proposal.fitRound());
    roles = new Roles(participants, proposal.collusion());
    plan =
        new RoundPlan(
            query.program(),
            query.price(),
            query.mechanism(),
            query.narrowSteps(),
            proposal.periodBits(),
            roles.size(),
            roles.collusion());
    if (isOfFit() && (isNoiseOnly() || query.price().mu() == null || proposal.maxCharges() != 1)) {
      throw new IllegalArgumentException("a round of a fit has Gaussian noise, and one charge");
    }
    if (isPreparation() && (plan.contributors() == 0 || plan.dimension() > proposal.ahead())) {
      throw new IllegalArgumentException("noise made ahead could not serve this query");
    }
    if (plan.isRotated() && (long) roles.size() * plan.dimension() > MAX_ROTATED_VALUES) {
      throw new IllegalArgumentException(
          "the rotated mechanism takes at most 2^25 users times coordinates; use ring");
    }
  }

  /**
   * It covers the mode, so every store that keeps a fingerprint holds an id to its mode. A fit has
   * a label of its own, so its charge pays for no other kind of round.
   */
  public static String fingerprint(byte[] query, Security security, boolean fit) {
    String label = (security == Security.ACTIVE ? "active " : "") + (fit ? "fit" : "question");
    return HexFormat.of().formatHex(new Transcript(label).add(query).digest());
  }

  /**
   * Returns the fingerprint of a round, from its query's and what is chosen for a round of a fit.
   */
  public static String ofRound(String query, byte @Nullable [] fitRound) {
    return fitRound == null
        ? query
        : HexFormat.of().formatHex(new Transcript("round of " + query).add(fitRound).digest());
  }

  public boolean isOfFit() {
    return proposal.fitRound() != null;
  }

  /**
   * Returns the fingerprint that an owner approves, which is the same for all the rounds of a fit.
   */
  public String queryFingerprint() {
    return queryFingerprint;
  }

  public Security security() {
    return proposal.security();
  }

  /** Returns whether reports wait until every user's noise is ready and checked. */
  public boolean waitsForAll() {
    return security() == Security.ACTIVE && !isNoiseOnly();
  }

  public String fingerprint() {
    return fingerprint;
  }

  /** Returns what goes into the keys between users, so that they work only on equal terms. */
  public byte[] binding() {
    Transcript terms =
        new Transcript("terms")
            .add(proposal.query())
            .add(proposal.participants())
            .add(proposal.collusion())
            .add(security().name())
            .add(proposal.maxCharges())
            .add(proposal.ahead());
    proposal.periodBits().forEach(terms::add);
    Optional.ofNullable(proposal.fitRound()).ifPresent(terms::add);
    return terms.digest();
  }

  /** Returns whether the attempt only makes noise, and has no reports. */
  public boolean isNoiseOnly() {
    return plan.program().isNoiseAlone() || isPreparation();
  }

  /** Returns whether the attempt throws its own noise away, and keeps only what it makes ahead. */
  public boolean isPreparation() {
    return proposal.maxCharges() == 0;
  }

  public List<PartyId> contributors() {
    return roles.first(plan.contributors());
  }

  public int holders() {
    return isNoiseOnly() ? 0 : roles.holders();
  }

  /** Returns the ranks with which a rank exchanges messages. */
  public BitSet peers(int rank) {
    BitSet peers = plan.isRotated() ? new BitSet() : roles.neighbours(rank);
    int hubs = Math.max(holders(), plan.isRotated() ? plan.contributors() : 0);
    peers.set(0, rank < hubs ? roles.size() : hubs);
    if (rank < plan.contributors()) {
      peers.set(0, plan.contributors());
    }
    peers.clear(rank);
    return peers;
  }
}
