package dev.antiphon.node.deploy;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.GaussianAccount;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.PolicySummary;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Request;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Foresees who would refuse a request, from what the users say of their policies and budgets. It
 * cannot know what an owner will deny, or what a user has no memory for.
 */
final class Foresight {
  private Foresight() {}

  /** Returns the refusals, in the roster's order. One can leave too few users for another. */
  static List<Refusal> refusals(
      Request request, Roster roster, Map<PartyId, PolicySummary> offers) {
    Map<PartyId, Refusal> refusals = new TreeMap<>();
    for (int known = -1; known < refusals.size(); ) {
      known = refusals.size();
      int users = offers.size() - known;
      offers.forEach(
          (user, offer) ->
              objection(request, offer, users)
                  .ifPresent(
                      reason ->
                          refusals.putIfAbsent(
                              user, new Refusal(roster.member(user).name(), reason))));
    }
    return List.copyOf(refusals.values());
  }

  private static Optional<String> objection(Request request, PolicySummary offer, int users) {
    Query query = request.query();
    if (offer.paused()) {
      return Optional.of("its owner has paused it");
    } else if (offer.security() == Security.ACTIVE && request.security() != Security.ACTIVE) {
      return Optional.of("its policy requires active security");
    }
    GaussianAccount account = offer.gaussian();
    BigDecimal epsilon =
        query
            .mu()
            .filter(mu -> account != null)
            .map(mu -> mu.epsilonAt(Objects.requireNonNull(account).delta()))
            .orElse(query.epsilon().value());
    return limits(offer)
        .objection(query.statistic(), epsilon, users, Math.min(request.collusion(), users - 1))
        .or(
            () ->
                offer.queriesLeft(query) > 0
                    ? Optional.empty()
                    : Optional.of(shortfall(query, offer)));
  }

  /** An offer is another party's word, so a limit that no policy could have counts as none. */
  private static Policy limits(PolicySummary offer) {
    Policy policy =
        Policy.offering(offer.schema(), BigDecimal.ZERO)
            .withMinUsers(Math.max(2, offer.minUsers()))
            .withMinCollusion(Math.max(0, offer.minCollusion()));
    BigDecimal most = offer.maxEpsilon();
    return most == null || most.signum() <= 0 ? policy : policy.withMaxEpsilon(most);
  }

  private static String shortfall(Query query, PolicySummary offer) {
    if (query.delta() == null) {
      return "its privacy budget has "
          + Objects.requireNonNull(offer.budgetLeft()).stripTrailingZeros().toPlainString()
          + " left";
    }
    GaussianAccount account = offer.gaussian();
    return account == null
        ? "it has no budget for Gaussian queries"
        : "its Gaussian budget has a mu of " + account.muLeft().toPlainString() + " left";
  }
}
