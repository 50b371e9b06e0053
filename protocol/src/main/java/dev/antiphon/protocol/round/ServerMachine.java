package dev.antiphon.protocol.round;

import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.protocol.round.internal.server.Commit;
import dev.antiphon.protocol.round.internal.server.DeferredRounds;
import dev.antiphon.protocol.round.internal.server.Fitting;
import dev.antiphon.protocol.round.internal.server.Opening;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.server.ServerAttempt;
import dev.antiphon.protocol.round.internal.server.ServerContext;
import dev.antiphon.protocol.round.internal.server.Survey;
import dev.antiphon.protocol.round.internal.terms.PartySettings;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The server as a state machine. It runs one round at a time: it proposes attempts until one is
 * complete, commits that one to its store, and only then asks the holders to open it. It takes no
 * part in making the noise. A round that awaits approval is set aside, and others go on.
 *
 * <p>After a crash, build a new one on the same store: it finishes the committed rounds. Rounds
 * that were not committed are forgotten, and may be submitted again.
 */
public final class ServerMachine implements Party {
  private static final int MAX_DEFERRED = 256;
  private static final String PREPARATION_ID = "preparation";

  private final ServerContext server;
  private final int maxQueued;
  private final Map<String, Round> queue = new LinkedHashMap<>();
  private final Map<String, Opening> openings = new LinkedHashMap<>();

  private final DeferredRounds deferred;
  private final List<Survey<PolicySummary>> surveys = new ArrayList<>();

  /** Rounds whose commit failed to be written, and so may or may not be in the store. */
  private final Set<String> inDoubt = new HashSet<>();

  private @Nullable ServerAttempt attempt;

  /** The opening that still uses its attempt's links, which the next proposal would end. */
  private @Nullable Opening latest;

  private long nextTick;

  private ServerMachine(ServerContext server, int maxQueued) {
    this.server = server;
    this.maxQueued = maxQueued;
    deferred = new DeferredRounds(server);
    for (byte[] record : server.store.commits()) {
      Commit commit = Commit.decode(record);
      if (!Arrays.equals(commit.roster(), server.roster().fingerprint())) {
        throw new IllegalArgumentException(
            "round "
                + commit.round()
                + " was committed under another roster, and can only be finished with that one");
      }
      TranslatedQuery query = TranslatedQuery.of(commit.proposal());
      Terms terms = new Terms(commit.proposal(), query.forUser(), server.roster());
      openings.put(commit.round(), new Opening(server, commit, query, terms, null));
    }
  }

  /**
   * Prepares the roster's server.
   *
   * @param outcomes is called during an event, and must not call the machine itself
   */
  public static Builder builder(Roster roster, Identity identity, Consumer<Outcome> outcomes) {
    return new Builder(roster, identity, outcomes);
  }

  /**
   * Queues a round. A request whose id is known starts nothing and spends nothing: it gets the
   * stored release at once, or shares the outcome of the round that is under way.
   *
   * @throws RequestRefusedException if the query is invalid, the queue is full, or the id is
   *     another query's
   */
  public List<Packet> submit(Request request, long now) {
    return handle(
        now,
        () -> {
          try {
            enqueue(new Round(request, server.roster()));
          } catch (IllegalArgumentException e) {
            throw refusal(request, Outcome.Reason.INVALID, String.valueOf(e.getMessage()));
          } catch (StorageException e) {
            throw refusal(request, Outcome.Reason.STORAGE, "the store failed: " + e.getMessage());
          }
        });
  }

  /**
   * Has the users get ready for a request like this one, if the server is idle and noise made ahead
   * could serve it: the contributors set up their OTs and fill their stock, unless it is enough. It
   * reads no data, spends nothing and has no outcome, and any request that comes ends it.
   */
  public List<Packet> prepare(Request like, long now) {
    return handle(
        now,
        () -> {
          if (attempt == null && queue.isEmpty() && openings.isEmpty()) {
            beginPreparation(like);
          }
        });
  }

  private void beginPreparation(Request like) {
    Request request =
        Request.of(PREPARATION_ID, like.query())
            .withCollusion(like.collusion())
            .withSecurity(like.security())
            .withAbsent(like.absent())
            .withAhead(like.ahead());
    try {
      Round round = new Round(request, server.roster(), true);
      if (round.deadEnd().isEmpty() && round.terms().isPreparation()) {
        attempt = new ServerAttempt(server, round);
      }
    } catch (IllegalArgumentException unservable) {
      // The query is too long for a stock, or has no circuit.
    }
  }

  private void endPreparation() {
    if (attempt != null && attempt.round.preparation) {
      attempt.cancel();
      attempt = null;
    }
  }

  /**
   * Asks the users, but for those known to be away, what their policies offer. It spends nothing,
   * and runs beside any round.
   *
   * @param answer gets the summaries of those who answer in time. It is called during an event, and
   *     must not call the machine itself
   */
  public List<Packet> describe(
      Set<PartyId> absent, Consumer<Map<PartyId, PolicySummary>> answer, long now) {
    List<PartyId> users =
        server.roster().users().stream().filter(user -> !absent.contains(user)).toList();
    return handle(now, () -> surveys.add(Survey.ofPolicies(server, users, answer)));
  }

  /** Returns the rounds that are not finished. */
  public ServerStatus status() {
    return new ServerStatus(
        attempt == null || attempt.round.preparation
            ? List.of()
            : List.of(attempt.round.request.id()),
        queue.keySet().stream().map(RoundIds::queryOf).toList(),
        openings.keySet().stream().map(RoundIds::queryOf).toList(),
        deferred.owners(),
        server.fits.progress());
  }

  @Override
  public PartyId id() {
    return PartyId.SERVER;
  }

  @Override
  public List<Packet> receive(byte[] packet, long now) {
    return handle(now, () -> server.route(packet));
  }

  @Override
  public List<Packet> tick(long now) {
    return handle(
        now,
        () -> {
          nextTick = now + server.timing.tickMillis();
          server.tick();
          openings.values().forEach(Opening::tick);
          if (attempt != null) {
            attempt.tick();
          }
        });
  }

  @Override
  public long nextTick() {
    return server.hasSessions() || !openings.isEmpty() || deferred.size() > 0 ? nextTick : NEVER;
  }

  @Override
  public Traffic traffic() {
    return server.endpoint.traffic();
  }

  private List<Packet> handle(long now, Runnable event) {
    if (nextTick() == NEVER) {
      nextTick = now + server.timing.tickMillis();
    }
    return server.endpoint.handle(
        now,
        () -> {
          event.run();
          advance();
        });
  }

  private void enqueue(Round round) {
    endPreparation();
    Optional<Release> release = server.store.release(round.id());
    Optional<Fitting> fit = server.fits.underWay(round.id());
    requireSameQuery(
        round, release.map(Release::fingerprint).or(() -> fit.map(Fitting::fingerprint)));
    if (release.isPresent()) {
      server.announce(new Outcome.Released(release.get(), true));
    } else if (round.isFit()) {
      requireSameQuery(round, unfinished(round.id()));
      resume(
          fit.orElseGet(
              () -> new Fitting(round, server.roster(), server.store, openings.keySet())));
    } else {
      queueOnce(round);
    }
  }

  private void resume(Fitting fit) {
    Optional<Round> next = fit.round();
    if (next.isPresent()) {
      queueOnce(next.get());
      server.fits.follow(fit);
    } else {
      server.announce(new Outcome.Released(server.fits.publish(fit), false));
    }
  }

  private void queueOnce(Round round) {
    String id = round.id();
    Opening opening = openings.get(id);
    Optional<String> known = unfinished(id);
    requireSameQuery(round, known);
    if (opening != null) {
      opening.waiting().ifPresent(server::announce);
    } else if (inDoubt.contains(id)) {
      throw refusal(
          round.request,
          Outcome.Reason.STORAGE,
          "the commit of round "
              + id
              + " could not be stored; mend the store and restart the server");
    } else if (known.isEmpty()) {
      if (queue.size() >= maxQueued) {
        throw refusal(round.request, Outcome.Reason.BUSY, maxQueued + " rounds are already queued");
      }
      queue.put(id, round);
    } else {
      deferred.waiting(id).ifPresent(server::announce);
    }
  }

  /** Returns the fingerprint of the query of a round that is not finished. */
  private Optional<String> unfinished(String id) {
    Round twin =
        attempt != null && attempt.round.id().equals(id)
            ? attempt.round
            : deferred.round(id).orElse(queue.get(id));
    return Optional.ofNullable(openings.get(id))
        .map(open -> open.terms.queryFingerprint())
        .or(() -> Optional.ofNullable(twin).map(other -> other.fingerprint));
  }

  private static void requireSameQuery(Round round, Optional<String> known) {
    if (known.filter(fingerprint -> !fingerprint.equals(round.fingerprint)).isPresent()) {
      throw refusal(
          round.request,
          Outcome.Reason.CONFLICT,
          "id " + round.request.id() + " is another query's, or was asked in another mode");
    }
  }

  private void advance() {
    surveys.removeIf(Survey::finish);
    deferred.advance(this::queue, this::finish);
    openings.values().removeIf(Opening::isPublished);
    ServerAttempt current = attempt;
    if (current != null && current.end().isPresent()) {
      attempt = null;
      if (!current.round.preparation) {
        conclude(current.round, current.end().get());
      } else if (current.end().get() instanceof ServerAttempt.Over over
          && over.outcome() instanceof Outcome.NoiseMade made
          && made.rounds() > 0) {
        server.log(PREPARATION_ID, "noise is made ahead");
      }
    }
    server.fits.drain(this::queue);
    if (!queue.isEmpty()) {
      endPreparation();
    }
    if (latest != null && (latest.isPublished() || latest.waiting().isPresent())) {
      latest = null;
    }
    while (attempt == null && latest == null && !queue.isEmpty()) {
      Round next = queue.values().iterator().next();
      queue.remove(next.id());
      begin(next);
      server.fits.drain(this::queue);
    }
  }

  private void queue(Round round) {
    queue.put(round.id(), round);
  }

  private void begin(Round round) {
    round.deadEnd().ifPresentOrElse(this::finish, () -> attempt = new ServerAttempt(server, round));
  }

  private void conclude(Round round, ServerAttempt.End end) {
    if (end instanceof ServerAttempt.Over over) {
      finish(over.outcome());
    } else if (end instanceof ServerAttempt.Deferred wait) {
      if (deferred.size() < MAX_DEFERRED) {
        deferred.add(round, wait.owners());
      } else {
        finish(round.failure(Outcome.Reason.BUSY, MAX_DEFERRED + " rounds already await approval"));
      }
    } else if (end instanceof ServerAttempt.Complete complete) {
      try {
        server.store.commit(round.id(), complete.commit().encode());
      } catch (StorageException e) {
        inDoubt.add(round.id());
        finish(round.failure(Outcome.Reason.STORAGE, "the commit failed: " + e.getMessage()));
        return;
      }
      latest =
          new Opening(
              server, complete.commit(), complete.query(), complete.terms(), complete.session());
      openings.put(round.id(), latest);
    } else {
      begin(round);
    }
  }

  private void finish(Outcome outcome) {
    if (outcome instanceof Outcome.Failed failed) {
      server.log(failed.id(), "failed: " + failed.message());
    }
    server.announce(outcome);
  }

  private static RequestRefusedException refusal(
      Request request, Outcome.Reason reason, String message) {
    return new RequestRefusedException(request.id(), reason, message);
  }

  /** The settings of a server. */
  public static final class Builder {
    private final PartySettings settings;
    private final Consumer<Outcome> outcomes;
    private ServerStore store = ServerStore.inMemory();

    private int maxQueued = 64;
    private DoubleConsumer progress = fraction -> {};

    private Consumer<PartyId> onFailedCheck = witness -> {};

    private Builder(Roster roster, Identity identity, Consumer<Outcome> outcomes) {
      settings = new PartySettings(roster, identity);
      this.outcomes = outcomes;
    }

    /** Sets the durable store. The default is in memory. */
    public Builder store(ServerStore value) {
      store = value;
      return this;
    }

    /** Sets the deadlines. The default is {@link Timing#standard}. */
    public Builder timing(Timing value) {
      settings.timing = value;
      return this;
    }

    /** Sets the source of the server's channel keys and attempt ids. */
    public Builder random(SecureRandom value) {
      settings.random = value;
      return this;
    }

    /** Sets how many rounds may wait their turn. The default is 64. */
    public Builder maxQueued(int rounds) {
      if (rounds < 1) {
        throw new IllegalArgumentException("the queue must hold at least one round");
      }
      maxQueued = rounds;
      return this;
    }

    /** Hears, during an event, of each user who says that it saw a check against cheating fail. */
    public Builder onFailedCheck(Consumer<PartyId> value) {
      onFailedCheck = value;
      return this;
    }

    /** Hears, after each round of a fit, about what fraction of that fit is done. */
    public Builder onFitProgress(DoubleConsumer value) {
      progress = value;
      return this;
    }

    /** Takes a line for each notable event. No line holds a secret or a data value. */
    public Builder log(Consumer<String> value) {
      settings.log = value;
      return this;
    }

    /** Builds the machine, and reads the committed rounds from the store. */
    public ServerMachine build() {
      return new ServerMachine(
          new ServerContext(
              settings.endpoint(true),
              settings.timing,
              store,
              outcomes,
              onFailedCheck,
              progress,
              settings.log),
          maxQueued);
    }
  }
}
