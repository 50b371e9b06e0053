package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.ServerActor;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.PolicySummary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Turns a submission into the query that a round runs: for SQL, against what the users' policies
 * offer.
 */
final class SqlIntake {
  /** Too few users said what they offer. */
  static final class TooFewOffers extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient Outcome.Failed failure;

    TooFewOffers(Outcome.Failed failure) {
      this.failure = failure;
    }

    Outcome.Failed failure() {
      return failure;
    }
  }

  private final LockedFolder locked;
  private final RunningParty party;
  private final SqliteServerStore store;
  private final Map<Set<PartyId>, CompletableFuture<Map<PartyId, PolicySummary>>> calls =
      new HashMap<>();

  SqlIntake(LockedFolder locked, RunningParty party, SqliteServerStore store) {
    this.locked = locked;
    this.party = party;
    this.store = store;
  }

  /**
   * Returns the query of a round. One that is settled or deferred keeps the query that it was
   * compiled to.
   */
  CompletableFuture<Query> forRound(Submission submission, boolean settled, Set<PartyId> absent) {
    return submission
        .sql()
        .filter(sql -> settled)
        .flatMap(sql -> store.compiled(submission.id(), sql.toJson()))
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> compile(submission, absent));
  }

  /** Runs a new round, and keeps what its SQL was compiled to unless it fails. */
  CompletableFuture<Outcome> remembering(
      Submission submission, Query query, Supplier<CompletableFuture<Outcome>> round) {
    SqlQuery sql = submission.sql().orElse(null);
    if (sql == null) {
      return round.get();
    }
    store.putCompiled(submission.id(), sql.toJson(), query);
    return round
        .get()
        .whenCompleteAsync(
            (outcome, thrown) -> {
              if (outcome == null || outcome instanceof Outcome.Failed) {
                store.dropCompiled(submission.id());
              }
            },
            party.executor());
  }

  /** Asks the users what they offer. Callers share a call, so that no analyst can flood them. */
  synchronized CompletableFuture<Map<PartyId, PolicySummary>> offers(Set<PartyId> absent) {
    calls.values().removeIf(CompletableFuture::isDone);
    return calls.computeIfAbsent(
        absent,
        away ->
            party.ask(
                replyTo -> new ServerActor.Describe(away, replyTo),
                locked.settings.timing().answer().plus(RunningParty.PROMPT)));
  }

  CompletableFuture<Query> compile(Submission submission, Set<PartyId> absent) {
    SqlQuery sql = submission.sql().orElse(null);
    if (sql == null) {
      return CompletableFuture.completedFuture(submission.query());
    }
    return offers(absent)
        .thenApplyAsync(
            offers -> {
              if (offers.size() < submission.minUsers()) {
                List<String> missing =
                    locked.roster.roster().names(locked.counterpartsBut(offers.keySet())).stream()
                        .filter(submission::invites)
                        .toList();
                String message =
                    "the query needs the columns of %s users, and %s gave theirs; missing, or too old for SQL: %s"
                        .formatted(
                            submission.minUsers(), offers.size(), String.join(", ", missing));
                throw new TooFewOffers(
                    new Outcome.Failed(
                        submission.id(),
                        Outcome.Reason.TOO_FEW_USERS,
                        message,
                        missing,
                        List.of()));
              }
              return sql.compile(
                  Schema.union(offers.values().stream().map(PolicySummary::schema).toList()));
            },
            party.executor());
  }
}
