package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.UserStore;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.Optional;

/**
 * A fit as a user's ledger has it. The entry of the query's id holds the one charge, of its whole
 * mu squared. Each round then has an entry of its own, which no budget counts again, and the
 * rounds' entries never add up to more than that charge.
 */
record FitAccount(UserStore store, String id, Terms terms) {
  boolean isPaid() {
    return store.entry(id).isPresent();
  }

  /** Returns why a round cannot be a part of the paid fit; {@code costs} if it needs a share. */
  Optional<String> objection(boolean costs) {
    LedgerEntry paid = store.entry(id).orElseThrow();
    BigDecimal whole = paid.muSquared();
    if (whole == null || !paid.fingerprint().equals(terms.queryFingerprint())) {
      return Optional.of("id " + id + " was another query, or in another mode");
    } else if (paid.released()) {
      return Optional.of("the fit " + id + " is over");
    }
    BigDecimal used =
        RoundIds.ofFit(id).stream()
            .flatMap(round -> store.entry(round).stream())
            .map(entry -> Objects.requireNonNullElse(entry.muSquared(), whole))
            .reduce(terms.plan.price().muSquared().orElseThrow(), BigDecimal::add);
    return costs && used.compareTo(whole) > 0
        ? Optional.of("the rounds of the fit " + id + " would take more than it paid")
        : Optional.empty();
  }

  LedgerEntry charge() {
    BigDecimal whole = terms.plan.price().gaussian().orElseThrow().squared();
    return new LedgerEntry(
        id,
        terms.queryFingerprint(),
        BigDecimal.ZERO,
        false,
        Integer.MAX_VALUE,
        terms.security(),
        false,
        whole);
  }
}
