package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.round.Balance;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.GaussianAccount;
import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.UserStore;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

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

  /** Returns the epsilon by which a policy judges one charge: for Gaussian noise, from mu alone. */
  static BigDecimal epsilon(Terms terms, Policy policy) {
    Price price = terms.plan.price();
    return price.gaussian().map(mu -> mu.epsilonAt(policy.delta())).orElse(price.epsilon().value());
  }

  /** Returns why the user cannot take part. */
  Optional<Message.Refuse> objection(String round, Terms terms) {
    Optional<LedgerEntry> entry = store.entry(round);
    if (isOpened(round)) {
      return Optional.of(alreadyOpened(round));
    }
    if (entry.filter(paid -> !paid.fingerprint().equals(terms.fingerprint())).isPresent()) {
      return Optional.of(
          new Message.Refuse("round " + round + " was another query, or in another mode", false));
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
    if (needsUnaskedCharge(round, terms)) {
      return Optional.of(
          new Message.Refuse(
              "a report of this round has left it, and another would cost its epsilon again",
              false));
    }
    if (owner.isPaused()) {
      return Optional.of(new Message.Refuse("its owner has paused it", false));
    }
    if (policy.security() == Security.ACTIVE && terms.security() != Security.ACTIVE) {
      return Optional.of(new Message.Refuse("its policy requires active security", false));
    }
    return policy
        .objection(
            terms.query.statistic(),
            epsilon(terms, policy),
            terms.roles.size(),
            terms.roles.collusion())
        .or(() -> shortfall(round, terms))
        .map(reason -> new Message.Refuse(reason, false));
  }

  /**
   * Returns whether an attempt needs a new charge, and so budget and the owner's consent.
   *
   * <p>A server that cheats can have each attempt opened by other holders. So under active security
   * every report is paid for, unless the one before it can still be made unreadable for good.
   */
  boolean costs(String round, Terms terms) {
    return !terms.isNoiseOnly()
        && store
            .entry(round)
            .map(paid -> terms.security() == Security.ACTIVE && !paid.erasable())
            .orElse(true);
  }

  /**
   * Returns whether a report would draw on the budget, which only the first round of a fit does.
   */
  boolean needsConsent(String round, Terms terms) {
    return costs(round, terms) && !isOfPaidFit(round, terms);
  }

  boolean isOfPaidFit(String round, Terms terms) {
    return terms.isOfFit() && fit(round, terms).isPaid();
  }

  /** Returns which charge of its id an attempt would be, from 1, or 0 if it needs none. */
  int chargeNumber(String round, Terms terms) {
    if (!costs(round, terms)) {
      return 0;
    }
    Price price = terms.plan.price();
    BigDecimal each = price.muSquared().orElse(price.epsilon().value());
    return store
        .entry(round)
        .filter(paid -> paid.fingerprint().equals(terms.fingerprint()))
        .map(
            paid ->
                Objects.requireNonNullElse(paid.muSquared(), paid.epsilon())
                        .divide(each, 0, RoundingMode.UP)
                        .intValue()
                    + 1)
        .orElse(1);
  }

  /** Returns whether an attempt needs a further charge than the proposal allows. */
  boolean needsUnaskedCharge(String round, Terms terms) {
    return chargeNumber(round, terms) > terms.proposal.maxCharges();
  }

  /** Makes the ledger cover a report that is about to leave, or returns why it cannot. */
  Optional<Message.Refuse> charge(String round, Terms terms, Inquiry inquiry) {
    Optional<Message.Refuse> objection = objection(round, terms);
    if (objection.isPresent()) {
      return objection;
    }
    Optional<LedgerEntry> earlier = store.entry(round);
    boolean active = terms.security() == Security.ACTIVE;
    // Among all the other participants, a report cannot be opened without this user's own share.
    boolean needsOwnShare = terms.roles.threshold() == terms.roles.size();
    int safeFrom =
        Math.min(
            needsOwnShare ? Integer.MAX_VALUE : terms.roles.collusion(),
            earlier.map(LedgerEntry::collusion).orElse(Integer.MAX_VALUE));
    boolean costs = costs(round, terms);
    Mu mu = terms.plan.price().mu();
    BigDecimal price = costs && mu == null ? terms.plan.price().epsilon().value() : BigDecimal.ZERO;
    BigDecimal total = earlier.map(paid -> paid.epsilon().add(price)).orElse(price);
    BigDecimal squares =
        mu == null
            ? null
            : earlier
                .map(LedgerEntry::muSquared)
                .orElse(BigDecimal.ZERO)
                .add(costs ? terms.plan.price().muSquared().orElseThrow() : BigDecimal.ZERO);
    Function<Boolean, LedgerEntry> entry =
        erasable ->
            new LedgerEntry(
                round,
                terms.fingerprint(),
                total,
                false,
                safeFrom,
                terms.security(),
                erasable,
                squares);
    LedgerEntry covering = entry.apply(active && needsOwnShare);
    if (needsConsent(round, terms) && !owner.useConsent(inquiry)) {
      return Optional.of(new Message.Refuse("its owner has withdrawn the approval", false));
    }
    if (terms.isOfFit()) {
      if (!isOfPaidFit(round, terms)) {
        pay(fit(round, terms).charge(), inquiry, mu);
      }
    } else if (earlier.isEmpty()) {
      pay(covering, inquiry, mu);
      return Optional.empty();
    } else if (costs) {
      // The first release never raised an entry's epsilon, so a store of its time may not count it.
      // The entry earns a free attempt only once the charge is seen in the total.
      BigDecimal due = store.spent().add(price);
      pay(entry.apply(false), inquiry, mu);
      if (store.spent().compareTo(due) < 0) {
        return Optional.of(new Message.Refuse("its ledger cannot count a further charge", false));
      }
    }
    if (active) {
      // The objection has shown that these shares were never handed over. No copy is at large,
      // since a user works on one attempt at a time.
      store.holding(round).ifPresent(held -> store.dropHolding(round));
    }
    if (!store.entry(round).equals(Optional.of(covering))) {
      store.put(covering);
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
                        round,
                        entry.fingerprint(),
                        entry.epsilon(),
                        true,
                        entry.collusion(),
                        entry.security(),
                        false,
                        entry.muSquared()),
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

  /** A policy with no budget has no account to charge. */
  private void pay(LedgerEntry entry, Inquiry inquiry, @Nullable Mu mu) {
    GaussianAccount account = mu == null ? null : policy.balance(store).gaussian();
    if (mu == null || account == null) {
      store.put(entry, inquiry);
    } else {
      store.put(
          entry,
          inquiry,
          new GaussianAccount(
              account.number(),
              account.epsilon(),
              account.delta(),
              account.spentMuSquared().add(mu.squared())));
    }
  }

  private FitAccount fit(String round, Terms terms) {
    return new FitAccount(store, RoundIds.queryOf(round), terms);
  }

  private Optional<String> shortfall(String round, Terms terms) {
    if (isOfPaidFit(round, terms)) {
      return fit(round, terms).objection(costs(round, terms));
    }
    return costs(round, terms) ? shortfall(terms.plan.price()) : Optional.empty();
  }

  private Optional<String> shortfall(Price price) {
    if (policy.budget().isEmpty()) {
      return Optional.empty();
    }
    Balance balance = policy.balance(store);
    Mu mu = price.mu();
    return mu == null ? shortfall(balance, price.epsilon().value()) : shortfall(balance, mu);
  }

  private static Optional<String> shortfall(Balance balance, Mu mu) {
    GaussianAccount account = balance.gaussian();
    if (account == null) {
      return Optional.of(
          Objects.requireNonNullElse(
              balance.conflict(),
              "its policy sets no budget aside for Gaussian queries, so the query may have no delta"));
    }
    return account.queriesLeft(mu) > 0
        ? Optional.empty()
        : Optional.of(
            "its Gaussian budget has a mu of "
                + account.muLeft().toPlainString()
                + " left, and the query costs a mu of "
                + mu);
  }

  private static Optional<String> shortfall(Balance balance, BigDecimal epsilon) {
    return Optional.ofNullable(balance.pureLeft())
        .filter(left -> left.compareTo(epsilon) < 0)
        .map(
            left ->
                "its privacy budget has "
                    + left.stripTrailingZeros().toPlainString()
                    + (balance.gaussian() == null ? " left" : " left for queries with no delta")
                    + ", and the query costs "
                    + epsilon.toPlainString());
  }
}
