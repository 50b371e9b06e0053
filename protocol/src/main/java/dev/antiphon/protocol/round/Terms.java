package dev.antiphon.protocol.round;

import dev.antiphon.protocol.internal.crypto.Transcript;
import dev.antiphon.protocol.internal.plan.Question;
import dev.antiphon.protocol.internal.plan.Recipe;
import dev.antiphon.protocol.internal.wire.Cbor;
import dev.antiphon.protocol.internal.wire.Message;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.NoiseSamples;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;

/** A proposal as each party works it out for itself: the question, its plan and the roles. */
final class Terms {
  /** Under rotation a contributor holds a piece for every user and coordinate at once. */
  private static final long MAX_ROTATED_VALUES = 1 << 25;

  final Message.Proposal proposal;
  final Question question;
  final Roles roles;
  final Recipe recipe;

  /** Refuses a proposal that cannot be run with an IllegalArgumentException. */
  Terms(Message.Proposal proposal, Roster roster) {
    this(proposal, Cbor.read(proposal.question(), Question.class), roster);
  }

  Terms(Message.Proposal proposal, Question question, Roster roster) {
    BitSet participants = BitSet.valueOf(proposal.participants());
    if (participants.length() > roster.userCount() + 1) {
      throw new IllegalArgumentException("the attempt has a user who is not in the roster");
    }
    if (proposal.ahead() < 0 || proposal.ahead() > Request.MAX_AHEAD) {
      throw new IllegalArgumentException("the attempt makes too much noise ahead");
    }
    this.proposal = proposal;
    this.question = question;
    roles = new Roles(participants, proposal.collusion());
    recipe = Recipe.of(question, roles.size(), roles.collusion());
    if (recipe.rotated() && (long) roles.size() * recipe.dimension() > MAX_ROTATED_VALUES) {
      throw new IllegalArgumentException(
          "the rotated mechanism takes at most 2^25 users times coordinates; use ring");
    }
  }

  static String fingerprint(byte[] question) {
    return HexFormat.of().formatHex(new Transcript("question").add(question).digest());
  }

  String fingerprint() {
    return fingerprint(proposal.question());
  }

  /** Returns what goes into the keys between users, so that they work only on equal terms. */
  byte[] binding() {
    return new Transcript("terms")
        .add(proposal.question())
        .add(proposal.participants())
        .add(proposal.collusion())
        .add(proposal.ahead())
        .digest();
  }

  /** Returns whether the attempt only makes noise, and has no reports. */
  boolean isNoiseOnly() {
    return question.statistic() instanceof NoiseSamples;
  }

  Circuit circuit() {
    return recipe.joint().orElseThrow().circuit();
  }

  List<PartyId> contributors() {
    return roles.first(recipe.contributors());
  }

  int holders() {
    return isNoiseOnly() ? 0 : roles.holders();
  }

  /** Returns the ranks with which a rank exchanges messages. */
  BitSet peers(int rank) {
    BitSet peers = recipe.rotated() ? new BitSet() : roles.neighbours(rank);
    int hubs = Math.max(holders(), recipe.rotated() ? recipe.contributors() : 0);
    peers.set(0, rank < hubs ? roles.size() : hubs);
    if (rank < recipe.contributors()) {
      peers.set(0, recipe.contributors());
    }
    peers.clear(rank);
    return peers;
  }
}
