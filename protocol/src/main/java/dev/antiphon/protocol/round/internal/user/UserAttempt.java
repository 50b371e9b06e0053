package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Shamir;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.NoiseSink;
import dev.antiphon.protocol.round.internal.noise.NoiseMaker;
import dev.antiphon.protocol.round.internal.terms.Seals;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A user's work in an attempt that has started: make its noise, report, and hold key shares. */
final class UserAttempt {
  private final UserContext user;
  private final Conversation conversation;
  private final Terms terms;
  private final Inquiry inquiry;
  private final long rows;
  private final Consumer<Message.Refuse> refuse;
  private final int rank;
  private final NoiseMaker maker;
  private final byte[] keyShares;
  private final BitSet held = new BitSet();
  private boolean finished;
  private boolean paid;

  /** The noise, from when this user has said that it is ready until everyone has. */
  private long @Nullable [] checked;

  UserAttempt(
      UserContext user,
      Conversation conversation,
      Terms terms,
      Inquiry inquiry,
      long rows,
      boolean fromStock,
      Consumer<Message.Refuse> refuse) {
    this.user = user;
    this.conversation = conversation;
    this.terms = terms;
    this.inquiry = inquiry;
    this.rows = rows;
    this.refuse = refuse;
    rank = terms.roles.rank(user.endpoint().self());
    keyShares = new byte[rank < terms.holders() ? terms.roles.size() * Shamir.SHARE_BYTES : 0];
    maker = new NoiseMaker(user.noiseContext(), terms, attempt(), fromStock, this::send);
  }

  /** Takes another user's message. */
  void receive(PartyId from, Message message) {
    if (message instanceof Message.KeyShare share) {
      hold(terms.roles.rank(from), share.share());
    } else {
      maker.receive(from, message);
      if (!finished) {
        maker.noise().ifPresent(this::onNoise);
      }
    }
  }

  /** Takes the server's word that every user's noise is ready and checked. */
  void onAllReady() {
    long[] noise = checked;
    if (noise == null) {
      throw new IllegalArgumentException("this user is not ready, or has reported");
    }
    checked = null;
    pay(noise);
  }

  /** Returns whether a cheater that left now would have tried its luck unseen. */
  boolean isUnchecked() {
    return terms.security() == Security.ACTIVE && !finished;
  }

  boolean hasPaid() {
    return paid;
  }

  private void pay(long[] noise) {
    user.ledger()
        .charge(conversation.round(), terms, inquiry)
        .ifPresentOrElse(refuse, () -> onPaid(noise));
  }

  private void onNoise(long[] noise) {
    finished = true;
    NoiseSink sink = user.sink();
    if (terms.waitsForAll()) {
      checked = noise;
      send(PartyId.SERVER, new Message.Ready());
    } else if (!terms.isNoiseOnly()) {
      pay(noise);
    } else {
      if (sink != null && !terms.isPreparation()) {
        sink.accept(conversation.round(), noise);
      }
      send(PartyId.SERVER, new Message.NoiseDone(conversation.bytesToUsers(), maker.rounds()));
    }
  }

  /**
   * The rows are read only once the round is paid for, since the time that takes depends on them.
   */
  private Optional<long[]> totals() {
    String problem = "its number of rows has changed";
    try {
      RoundTotals.Kept totals = user.totals().of(conversation.round(), terms.question.statistic());
      if (totals.rows() == rows || terms.question.statistic().unit().protectsPeople()) {
        return Optional.of(totals.steps());
      }
    } catch (RuntimeException e) {
      // The message comes from the caller's code and might quote a cell, so it goes nowhere.
      problem = "its data does not have the query's columns";
    }
    refuse.accept(new Message.Refuse(problem, false));
    return Optional.empty();
  }

  private void onPaid(long[] noise) {
    paid = true;
    user.log(
        conversation.round(),
        "reporting, at epsilon " + terms.question.epsilon().value().toPlainString());
    totals().ifPresent(totals -> report(totals, noise));
  }

  private void report(long[] totals, long[] noise) {
    long[] report = new long[noise.length];
    long multiplier = terms.recipe.multiplier();
    Arrays.setAll(report, i -> multiplier * totals[i] + noise[i]);
    Shamir key = new Shamir(terms.roles.threshold(), Prg.from(user.endpoint().random()));
    for (int holder = 0; holder < terms.holders(); holder++) {
      if (holder != rank) {
        send(terms.roles.at(holder), new Message.KeyShare(key.share(holder)));
      }
    }
    byte[] sealed = new Seals(conversation.round(), attempt()).seal(rank, key.secret(), report);
    send(PartyId.SERVER, new Message.Report(conversation.bytesToUsers(), sealed));
    if (rank < terms.holders()) {
      hold(rank, key.share(rank));
    }
  }

  private void hold(int sender, byte[] share) {
    if (keyShares.length == 0 || held.get(sender) || share.length != Shamir.SHARE_BYTES) {
      throw new IllegalArgumentException("an unexpected key share");
    }
    held.set(sender);
    System.arraycopy(share, 0, keyShares, sender * Shamir.SHARE_BYTES, share.length);
    if (held.cardinality() < terms.roles.size()) {
      return;
    }
    if (user.ledger().hold(conversation.round(), attempt(), keyShares)) {
      send(PartyId.SERVER, new Message.Held());
    } else {
      refuse.accept(LedgerRules.alreadyOpened(conversation.round()));
    }
  }

  private String attempt() {
    return conversation.id().toString();
  }

  private void send(PartyId to, Message message) {
    conversation.send(to, message.encode());
  }
}
