package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.UserStore;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.math.BigDecimal;
import java.util.Optional;

/** The rules of a user's budget and of its duty as a holder, over its store. */
public final class LedgerRules {
  private Policy policy;
  private final UserStore store;
  private final DataOwner owner;

  public LedgerRules(Policy policy, UserStore store, DataOwner owner) {
    this.owner = owner;
    this.policy = policy;
    this.store = store;
  }

  /** Judges by another policy from now on, also an attempt that is under way and has not paid. */
  public void adopt(Policy next) {
    policy = next;
  }

  static Message.Refuse alreadyOpened(String round) {
    return new Message.Refuse("round " + round + " was already opened", true);
  }

  /** Returns why the user cannot take part. */
  Optional<Message.Refuse> objection(String round, Terms terms) {
    BigDecimal epsilon = terms.question.epsilon().value();
    Optional<LedgerEntry> entry = store.entry(round);
    if (isOpened(round)) {
      return Optional.of(alreadyOpened(round));
    }
    if (entry.filter(paid -> !paid.fingerprint().equals(terms.fingerprint())).isPresent()) {
      return Optional.of(new Message.Refuse("round " + round + " was another query", false));
    }
    if (entry.isPresent() && entry.get().collusion() < terms.roles.collusion()) {
      return Optional.of(
          new Message.Refuse(
              "it has reported in round "
                  + round
                  + " under a collusion bound of "
                  + entry.get().collusion()
                  + ", and cannot promise more now; use that bound, or a new id",
              false));
    }
    if (owner.isPaused()) {
      return Optional.of(new Message.Refuse("its owner has paused it", false));
    }
    return policy
        .objection(terms.question.statistic(), epsilon, terms.roles.size(), terms.roles.collusion())
        .or(() -> costs(round, terms) ? shortfall(epsilon) : Optional.empty())
        .map(reason -> new Message.Refuse(reason, false));
  }

  /** Returns whether an attempt needs a new charge, and so budget and the owner's consent. */
  boolean costs(String round, Terms terms) {
    return !terms.isNoiseOnly() && store.entry(round).isEmpty();
  }

  /** Pays for a round unless an earlier attempt did, or returns why it cannot. */
  Optional<Message.Refuse> charge(String round, Terms terms, Inquiry inquiry) {
    Optional<Message.Refuse> objection = objection(round, terms);
    if (objection.isPresent()) {
      return objection;
    }
    // Among all the other participants, a report cannot be opened without this user's own share.
    int safeFrom =
        terms.roles.threshold() == terms.roles.size() ? Integer.MAX_VALUE : terms.roles.collusion();
    LedgerEntry entry =
        new LedgerEntry(
            round, terms.fingerprint(), terms.question.epsilon().value(), false, safeFrom);
    if (costs(round, terms)) {
      if (!owner.useConsent(inquiry)) {
        return Optional.of(new Message.Refuse("its owner has withdrawn the approval", false));
      }
      store.put(entry, inquiry);
    } else if (store.entry(round).filter(paid -> paid.collusion() > safeFrom).isPresent()) {
      store.put(entry);
    }
    return Optional.empty();
  }

  /**
   * Stores an attempt's key shares in place of an earlier attempt's, which is then lost for good,
   * unless the round has had its one opening.
   */
  boolean hold(String round, String attempt, byte[] shares) {
    if (isOpened(round)) {
      return false;
    }
    store.put(new Holding(round, attempt, shares, false));
    return true;
  }

  /** Returns an attempt's key shares, after writing down that this is the round's one opening. */
  Optional<byte[]> open(String round, String attempt) {
    Optional<Holding> holding =
        store.holding(round).filter(held -> held.attempt().equals(attempt) && !isReleased(round));
    holding
        .filter(held -> !held.opened())
        .ifPresent(held -> store.put(new Holding(round, attempt, held.shares(), true)));
    return holding.map(Holding::shares);
  }

  /** Marks a round as released, and keeps what the server sent of the release, which may be "". */
  void released(String round, String release) {
    store
        .entry(round)
        .filter(entry -> !entry.released())
        .ifPresent(
            entry ->
                store.put(
                    new LedgerEntry(
                        round, entry.fingerprint(), entry.epsilon(), true, entry.collusion()),
                    release));
    store.holding(round).ifPresent(held -> store.dropHolding(round));
  }

  void discarded(String round, String attempt) {
    store
        .holding(round)
        .filter(held -> held.attempt().equals(attempt) && !held.opened())
        .ifPresent(held -> store.dropHolding(round));
  }

  /** The holding is dropped at the release, and from then on the entry marks the round. */
  private boolean isOpened(String round) {
    return isReleased(round) || store.holding(round).filter(Holding::opened).isPresent();
  }

  private boolean isReleased(String round) {
    return store.entry(round).filter(LedgerEntry::released).isPresent();
  }

  private Optional<String> shortfall(BigDecimal epsilon) {
    return policy
        .budget()
        .map(budget -> budget.subtract(store.spent()).max(BigDecimal.ZERO))
        .filter(left -> left.compareTo(epsilon) < 0)
        .map(
            left ->
                "its privacy budget has "
                    + left.stripTrailingZeros().toPlainString()
                    + " left, and the query costs "
                    + epsilon.toPlainString());
  }
}
