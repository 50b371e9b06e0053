package dev.antiphon.node.deploy;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.node.actor.ServerActor;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.http.internal.OutcomeJson;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.ServerMetrics;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Outcome.Reason;
import dev.antiphon.protocol.round.PolicySummary;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerStatus;
import dev.antiphon.protocol.round.StorageException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns submissions into the server's requests, with what the cluster knows of the users. */
final class QueryIntake {
  // The machine ends every round itself; an ask only insists on a limit that its timer can count
  // to.
  private static final Duration UNLIMITED = Duration.ofDays(100);

  /**
   * A round that is not released, with the users whose owners have yet to approve it. A fit also
   * has about what fraction of it is done.
   */
  record Unfinished(
      String id,
      String state,
      List<String> approvers,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double progress) {}

  private final LockedFolder locked;
  private final Roster roster;
  private final RunningParty party;
  private final SqliteServerStore archive;
  private final PendingQueries pending;
  private final int noiseAhead;
  private final SqlIntake sql;
  private final ServerMetrics metrics;
  private final Preparer preparer;

  QueryIntake(
      LockedFolder locked,
      RunningParty party,
      SqliteServerStore archive,
      PendingQueries pending,
      ServerMetrics metrics,
      int noiseAhead) {
    this.locked = locked;
    this.party = party;
    this.archive = archive;
    this.pending = pending;
    this.noiseAhead = noiseAhead;
    roster = locked.roster.roster();
    sql = new SqlIntake(locked, party, archive);
    this.metrics = metrics;
    preparer =
        new Preparer(
            request(Submission.of(WarmUp.SMALL), "", WarmUp.SMALL),
            () -> Set.copyOf(absent()),
            () -> pending.count() > 0,
            like -> party.tell(new ServerActor.Prepare(like)));
  }

  /** From now on, has the users make noise ahead whenever the server is idle. */
  void startPreparing() {
    preparer.start();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The last stage passes every failure on.
  CompletableFuture<Outcome> submit(Submission submission, String analyst) {
    long began = System.nanoTime();
    Optional<CompletableFuture<Outcome>> place = pending.admit(submission.id());
    CompletableFuture<Outcome> outcome =
        place.orElseGet(
            () ->
                refuse(
                    submission, Reason.BUSY, PendingQueries.MOST + " queries are already waiting"));
    if (place.isPresent()) {
      CompletableFuture.completedFuture(submission)
          .thenCompose(asked -> begin(asked, analyst))
          // A caller's own stages must not run on the thread of the server's actor.
          .handleAsync(
              (done, failure) ->
                  done != null ? outcome.complete(done) : outcome.completeExceptionally(failure),
              party.executor());
    }
    return outcome.whenComplete(
        (done, failure) -> {
          pending.leave(outcome);
          if (done != null) {
            metrics.count(done, Duration.ofNanos(System.nanoTime() - began));
          }
        });
  }

  /** Returns what an unfinished round is doing. */
  CompletableFuture<Optional<Unfinished>> state(String id) {
    return status(RunningParty.PROMPT)
        .thenApply(
            status -> {
              List<String> approvers = status.deferred().getOrDefault(id, List.of());
              Function<String, Optional<Unfinished>> in =
                  state -> Optional.of(new Unfinished(id, state, approvers, status.fits().get(id)));
              if (status.committed().contains(id)) {
                return in.apply("committed");
              } else if (status.running().contains(id)) {
                return in.apply("running");
              } else if (!approvers.isEmpty()) {
                return in.apply("approval");
              }
              return pending.await(id) || status.queued().contains(id)
                  ? in.apply("queued")
                  : Optional.empty();
            });
  }

  /** Returns what the users offer, and what an analyst has left. */
  CompletableFuture<SchemaJson> schema(String analyst) {
    return sql.offers(Set.copyOf(absent()))
        .thenApplyAsync(
            offers ->
                SchemaJson.of(
                    locked.roster, offers, archive.analysts().account(analyst).orElse(null)),
            party.executor());
  }

  private CompletableFuture<ServerStatus> status(Duration limit) {
    return party.ask(ServerActor.GetStatus::new, limit);
  }

  void close() {
    preparer.close();
    pending.dismiss("the server has stopped");
  }

  private CompletableFuture<Outcome> begin(Submission submission, String analyst) {
    int users = roster.userCount();
    if (submission.collusion().orElse(0) >= users) {
      return refuse(
          submission, Reason.INVALID, "collusion must be below the roster's " + users + " users");
    }
    Optional<String> stranger = stranger(submission);
    if (stranger.isPresent()) {
      return refuse(submission, Reason.INVALID, stranger.get());
    }
    int wanted = Math.max(submission.waitFor(), submission.minUsers());
    int invited = users - uninvited(submission).size();
    if (wanted > invited) {
      return refuse(
          submission,
          Reason.INVALID,
          "the query asks for "
              + wanted
              + " users, and "
              + (invited < users ? "only names " : "the roster has ")
              + invited);
    }
    String id = submission.id();
    boolean settled;
    try {
      settled = archive.isSettled(id);
    } catch (StorageException e) {
      return refuse(submission, Reason.STORAGE, "the store failed: " + e.getMessage());
    }
    // A client asks again and again while owners decide, and must find the same round each time.
    return (settled ? CompletableFuture.completedFuture(true) : isDeferred(id))
        .thenComposeAsync(
            known ->
                (known ? CompletableFuture.completedFuture(true) : gather(submission))
                    .thenCompose(
                        enough -> enough ? run(submission, analyst, known) : tooFew(submission)),
            party.executor());
  }

  private CompletableFuture<Boolean> isDeferred(String id) {
    // A busy machine answers late, which is no reason to fail a query.
    return status(UNLIMITED).thenApply(status -> status.deferred().containsKey(id));
  }

  /** Returns what a submission would spend, or else why that is not known. */
  CompletableFuture<Reply> explain(Submission submission, long groupRows) {
    return gather(submission)
        .thenCompose(
            enough -> {
              stranger(submission)
                  .ifPresent(
                      why -> {
                        throw new IllegalArgumentException(why);
                      });
              return sql.compile(submission, unasked(submission));
            })
        .thenCompose(
            query ->
                sql.offers(unasked(submission))
                    .thenApplyAsync(
                        offers ->
                            Reply.ok(explain(request(submission, "", query), groupRows, offers)),
                        party.executor()))
        .exceptionally(thrown -> OutcomeJson.write(failure(submission, thrown)));
  }

  private Explanation explain(Request request, long groupRows, Map<PartyId, PolicySummary> offers) {
    int users = roster.userCount() - request.uninvited().size();
    int collusion =
        request.uninvited().isEmpty()
            ? request.collusion()
            : Math.min(request.collusion(), users - 1);
    List<PartyId> away =
        locked.counterpartsBut(offers.keySet()).stream()
            .filter(user -> !request.uninvited().contains(user))
            .toList();
    return Explanation.of(request.query(), users, collusion, groupRows, offers.values())
        .without(roster.names(away), Foresight.refusals(request, roster, offers));
  }

  private CompletableFuture<Outcome> run(Submission submission, String analyst, boolean known) {
    return sql.forRound(submission, known, unasked(submission))
        .thenCompose(
            query -> {
              Request request = request(submission, analyst, query);
              return known
                  ? run(request)
                  : archive
                      .objection(request)
                      .map(objection -> refuse(submission, Reason.REFUSED, objection))
                      .orElseGet(() -> sql.remembering(submission, query, () -> run(request)));
            })
        .thenApply(outcome -> ofTheSameUsers(submission, outcome))
        .exceptionally(thrown -> failure(submission, thrown));
  }

  /** The release that an id already has must not pass for that of other sites. */
  private static Outcome ofTheSameUsers(Submission submission, Outcome outcome) {
    if (submission.only().isEmpty() || !(outcome instanceof Outcome.Released released)) {
      return outcome;
    }
    Release release = released.release();
    Set<String> asked =
        Stream.of(
                release.participants().stream(),
                release.absent().stream(),
                release.refusals().stream().map(Refusal::user))
            .flatMap(names -> names)
            .collect(Collectors.toSet());
    return asked.equals(Set.copyOf(submission.only()))
        ? outcome
        : new Outcome.Failed(
            submission.id(),
            Reason.CONFLICT,
            "id " + submission.id() + " was asked of other users",
            List.of(),
            List.of());
  }

  /** Returns a complaint if the submission names a user that the roster lacks. */
  private Optional<String> stranger(Submission submission) {
    List<String> names = roster.names(roster.users());
    return submission.only().stream()
        .filter(name -> !names.contains(name))
        .findFirst()
        .map(name -> "the roster has no user " + name + "; it has " + String.join(", ", names));
  }

  private Set<PartyId> uninvited(Submission submission) {
    return roster.users().stream()
        .filter(user -> !submission.invites(roster.member(user).name()))
        .collect(Collectors.toSet());
  }

  /** Returns the users who are away or not invited. */
  private Set<PartyId> unasked(Submission submission) {
    return Stream.concat(absent().stream(), uninvited(submission).stream())
        .collect(Collectors.toSet());
  }

  /** Returns the outcome of a query that could not be compiled, and passes any other fault on. */
  private static Outcome failure(Submission submission, Throwable thrown) {
    Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
    if (cause instanceof SqlIntake.TooFewOffers few) {
      return few.failure();
    } else if (cause instanceof IllegalArgumentException || cause instanceof StorageException) {
      Reason reason = cause instanceof StorageException ? Reason.STORAGE : Reason.INVALID;
      return new Outcome.Failed(
          submission.id(), reason, String.valueOf(cause.getMessage()), List.of(), List.of());
    }
    throw new CompletionException(cause);
  }

  /** Waits for the users, and completes with false if fewer came than the submission insists on. */
  private CompletableFuture<Boolean> gather(Submission submission) {
    Set<PartyId> apart = uninvited(submission);
    int users = roster.userCount() - apart.size();
    if (submission.waitFor() > 0) {
      return party
          .presence()
          .atLeast(Math.min(submission.waitFor(), users), apart, submission.maxWait());
    }
    // Just after a start, a user who has not joined yet is probably on its way.
    Duration grace = locked.settings.timing().answer().multipliedBy(2).minus(party.upTime());
    return grace.isNegative()
        ? CompletableFuture.completedFuture(true)
        : party.presence().atLeast(users, apart, grace).thenApply(all -> true);
  }

  private CompletableFuture<Outcome> run(Request request) {
    return party
        .<Outcome>ask(replyTo -> new ServerActor.Submit(request, replyTo), UNLIMITED)
        .whenComplete(
            (outcome, failure) -> {
              if (outcome instanceof Outcome.Released) {
                preparer.onReleased(request);
              }
            });
  }

  private Request request(Submission submission, String analyst, Query query) {
    return Request.of(submission.id(), query)
        .withCollusion(submission.collusion().orElse(locked.roster.collusion()))
        .withSecurity(submission.security().orElse(locked.roster.security()))
        .withMaxCharges(submission.maxCharges())
        .withMinUsers(submission.minUsers())
        .withAbsent(Set.copyOf(absent()))
        .withAnalyst(analyst)
        .withPurpose(submission.purpose())
        .withUninvited(uninvited(submission))
        .withAhead(noiseAhead);
  }

  private CompletableFuture<Outcome> tooFew(Submission submission) {
    List<String> absent = roster.names(absent()).stream().filter(submission::invites).toList();
    String message =
        "waited %s s for %s users, and %s came; missing: %s"
            .formatted(
                submission.maxWait().toSeconds(),
                submission.waitFor(),
                roster.userCount() - uninvited(submission).size() - absent.size(),
                String.join(", ", absent));
    return CompletableFuture.completedFuture(
        new Outcome.Failed(submission.id(), Reason.TOO_FEW_USERS, message, absent, List.of()));
  }

  private List<PartyId> absent() {
    return locked.counterpartsBut(party.presence().parties());
  }

  private static CompletableFuture<Outcome> refuse(
      Submission submission, Reason reason, String message) {
    return CompletableFuture.completedFuture(
        new Outcome.Failed(submission.id(), reason, message, List.of(), List.of()));
  }
}
