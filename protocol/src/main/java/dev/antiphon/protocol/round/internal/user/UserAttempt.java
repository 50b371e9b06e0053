package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Shamir;
import dev.antiphon.protocol.law.internal.RoundMemory;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.clock.Chore;
import dev.antiphon.protocol.round.internal.clock.Job;
import dev.antiphon.protocol.round.internal.noise.LocalDraws;
import dev.antiphon.protocol.round.internal.noise.NoiseMaker;
import dev.antiphon.protocol.round.internal.terms.Seals;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A user's work in an attempt that has started: make its noise, pay, report, and hold key shares.
 */
final class UserAttempt implements NoiseMaker.Host {
  private final UserContext user;
  private final Conversation conversation;
  private final Admission.Accepted accepted;
  private final Terms terms;
  private final Consumer<Message.Refuse> refuse;
  private final Consumer<Runnable> guarded;
  private final int rank;
  private final NoiseMaker maker;
  private final byte[] keyShares;
  private final BitSet held = new BitSet();
  private boolean hasNoise;
  private boolean paid;
  private boolean ended;

  /** The noise, from when this user has said that it is ready until everyone has. */
  private long @Nullable [] checked;

  /** {@code guarded} runs what follows a job, and deals with its failures as with a message's. */
  UserAttempt(
      UserContext user,
      Conversation conversation,
      Admission.Accepted accepted,
      boolean fromStock,
      Consumer<Message.Refuse> refuse,
      Consumer<Runnable> guarded) {
    this.user = user;
    this.conversation = conversation;
    this.accepted = accepted;
    this.refuse = refuse;
    this.guarded = guarded;
    terms = accepted.terms();
    rank = terms.roles.rank(user.endpoint().self());
    keyShares = new byte[rank < terms.holders() ? terms.roles.size() * Shamir.SHARE_BYTES : 0];
    maker = new NoiseMaker(user.noiseContext(), terms, attempt(), fromStock, this);
  }

  void start() {
    maker.start();
  }

  /** It sends nothing more. A job that has begun still runs out its time. */
  void end() {
    ended = true;
  }

  /** Takes another user's message. */
  void receive(PartyId from, Message message) {
    if (message instanceof Message.KeyShare share) {
      hold(terms.roles.rank(from), share.share());
    } else {
      maker.receive(from, message);
    }
  }

  /** Takes the server's word that every user's noise is ready and checked. */
  void onAllReady() {
    long[] noise = checked;
    if (noise == null) {
      throw new PeerFaultException("this user is not ready, or has reported");
    }
    checked = null;
    pay(noise);
  }

  /** Returns whether a cheater that left now would have tried its luck unseen. */
  boolean isUnchecked() {
    return terms.security() == Security.ACTIVE && !hasNoise;
  }

  boolean hasPaid() {
    return paid;
  }

  @Override
  public void onNoise(long[] noise) {
    hasNoise = true;
    if (terms.waitsForAll()) {
      checked = noise;
      send(PartyId.SERVER, new Message.Ready());
    } else if (terms.isPreparation()) {
      sayNoiseDone();
    } else if (terms.isNoiseOnly()) {
      sample(noise);
    } else {
      pay(noise);
    }
  }

  @Override
  public void draw(List<Chore> chores, Supplier<Runnable> work) {
    submit(
        () ->
            job(
                "draws",
                chores,
                () -> {
                  Runnable next = work.get();
                  return () -> unlessEnded(next);
                }));
  }

  @Override
  public void send(PartyId to, Message message) {
    conversation.send(to, message.encode());
  }

  private void sample(long[] noise) {
    Runnable handOver =
        () -> {
          Objects.requireNonNull(user.sink()).accept(conversation.round(), noise);
          sayNoiseDone();
        };
    maker
        .localDraws()
        .ifPresentOrElse(
            draws ->
                draw(
                    draws.chores(),
                    () -> {
                      draws.addTo(noise);
                      return handOver;
                    }),
            handOver);
  }

  private void sayNoiseDone() {
    send(PartyId.SERVER, new Message.NoiseDone(conversation.bytesToUsers(), maker.rounds()));
  }

  /** The rows are read only once the round is paid for. */
  private void pay(long[] noise) {
    if (terms.plan.program().unit().protectsPeople()
        && user.totals().cap(conversation.round(), user.policy()) != accepted.rows()) {
      // A fit has lost its rows since this attempt began, and the old cap would not hide the new
      // ones.
      refuse.accept(new Message.Refuse("its cap on rows has changed", false));
      return;
    }
    boolean goesOn = user.ledger().isOfPaidFit(conversation.round(), terms);
    Optional<Message.Refuse> objection =
        user.ledger().charge(conversation.round(), terms, accepted.inquiry());
    if (objection.isPresent()) {
      refuse.accept(objection.get());
      return;
    }
    paid = true;
    if (terms.isOfFit()
        && user.totals().takeSnapshot(conversation.round(), accepted.rows())
        && goesOn) {
      user.log(conversation.round(), "the fit goes on with the rows that this user has now");
    }
    user.log(conversation.round(), "reporting, at " + terms.plan.price());
    submit(() -> reportJob(noise));
  }

  /** Adds up the rows, unless an earlier attempt has, and makes the user's local draws. */
  private Job reportJob(long[] noise) {
    RoundTotals totals = user.totals().of(conversation.round());
    Optional<RoundTotals.Kept> known = totals.begin(conversation.round());
    Optional<LocalDraws> draws = maker.localDraws();
    long rows = user.pace().isPublic() ? accepted.rows() : 0;
    List<Chore> chores =
        new ArrayList<>(known.isPresent() ? List.of() : totals.chores(terms.query, rows));
    draws.ifPresent(own -> chores.addAll(own.chores()));
    return job(
        known.isPresent() ? "again" : "rows " + rows,
        chores,
        () -> {
          draws.ifPresent(own -> own.addTo(noise));
          Optional<RoundTotals.Kept> found = known.or(() -> totals.addUp(terms.query, rows));
          return () -> {
            totals.end(conversation.round(), found);
            unlessEnded(() -> onTotals(found, noise));
          };
        });
  }

  private void onTotals(Optional<RoundTotals.Kept> totals, long[] noise) {
    if (totals.isEmpty()) {
      refuse.accept(new Message.Refuse("its data does not have the query's columns", false));
    } else if (totals.get().rows() != accepted.rows()
        && !terms.plan.program().unit().protectsPeople()) {
      refuse.accept(new Message.Refuse("its number of rows has changed", false));
    } else {
      report(totals.get().points(), noise);
    }
  }

  private void report(long[] totals, long[] noise) {
    long[] report = terms.plan.report(totals, noise);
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
      throw new PeerFaultException("an unexpected key share");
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

  private void submit(Supplier<Job> job) {
    user.pace().submit(() -> !ended, job);
  }

  private Job job(String kind, List<Chore> chores, Supplier<Runnable> work) {
    String shape =
        kind
            + " "
            + terms.queryFingerprint()
            + " "
            + terms.roles.size()
            + " "
            + terms.proposal.periodBits()
            + " "
            + chores.size();
    return new Job(
        conversation.round(),
        shape,
        new RoundMemory(terms.plan, terms.security()).ofJob(),
        chores,
        work);
  }

  private void unlessEnded(Runnable next) {
    if (!ended) {
      guarded.accept(next);
    }
  }

  private String attempt() {
    return conversation.id().toString();
  }
}
