package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The rounds that are set aside until their users' owners have answered. Users only ever speak when
 * called, so the server polls them; one that is away is waited for.
 */
public final class DeferredRounds {
  private static final Duration PATIENCE = Duration.ofDays(7);

  private record Deferred(Round round, Set<PartyId> owners, long since) {}

  private final ServerContext server;
  private final Map<String, Deferred> rounds = new LinkedHashMap<>();
  private @Nullable Survey<List<String>> poll;
  private long polledAt;

  public DeferredRounds(ServerContext server) {
    this.server = server;
  }

  public void add(Round round, Set<PartyId> owners) {
    Deferred deferred = new Deferred(round, new TreeSet<>(owners), server.endpoint.now());
    rounds.put(round.id(), deferred);
    Outcome.Waiting waiting = waiting(deferred);
    server.log(round.id(), waiting.message());
    server.announce(waiting);
  }

  public Optional<Round> round(String id) {
    return Optional.ofNullable(rounds.get(id)).map(Deferred::round);
  }

  public Optional<Outcome.Waiting> waiting(String id) {
    return Optional.ofNullable(rounds.get(id)).map(this::waiting);
  }

  /** Returns who has yet to answer, by round. */
  public Map<String, List<String>> owners() {
    Map<String, List<String>> owners = new LinkedHashMap<>();
    rounds.forEach(
        (id, deferred) ->
            owners.put(RoundIds.queryOf(id), server.roster().names(deferred.owners())));
    return owners;
  }

  public int size() {
    return rounds.size();
  }

  /** Polls when it is time, and gives up the rounds that are answered or have waited too long. */
  public void advance(Consumer<Round> answered, Consumer<Outcome> expired) {
    long now = server.endpoint.now();
    if (poll != null && poll.finish()) {
      poll = null;
    }
    for (Deferred deferred : new ArrayList<>(rounds.values())) {
      if (deferred.owners().isEmpty()) {
        rounds.remove(deferred.round().id());
        answered.accept(deferred.round());
      } else if (now - deferred.since() > PATIENCE.toMillis()) {
        rounds.remove(deferred.round().id());
        String cause = "no answer in " + PATIENCE.toDays() + " days from " + names(deferred);
        expired.accept(deferred.round().failure(Outcome.Reason.TIMED_OUT, cause));
      }
    }
    if (poll == null && !rounds.isEmpty() && now - polledAt >= server.timing.resend().toMillis()) {
      polledAt = now;
      // A round that is set aside later may be missing from the answers without being decided.
      List<Deferred> asked = List.copyOf(rounds.values());
      Set<PartyId> owners = new TreeSet<>();
      asked.forEach(deferred -> owners.addAll(deferred.owners()));
      poll = Survey.ofUndecided(server, owners, answers -> onAnswers(asked, answers));
    }
  }

  private static void onAnswers(List<Deferred> asked, Map<PartyId, List<String>> undecided) {
    undecided.forEach(
        (user, ids) ->
            asked.stream()
                .filter(deferred -> !ids.contains(deferred.round().request.id()))
                .forEach(deferred -> deferred.owners().remove(user)));
  }

  private Outcome.Waiting waiting(Deferred deferred) {
    return new Outcome.Waiting(
        deferred.round().id(),
        "the query awaits the approval of " + names(deferred),
        List.of(),
        server.roster().names(deferred.owners()));
  }

  private String names(Deferred deferred) {
    return LogText.list(server.roster().names(deferred.owners()));
  }
}
