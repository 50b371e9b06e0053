package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.fit.internal.Fitter;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.RequestRefusedException;
import dev.antiphon.protocol.round.ServerStore;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A fit under way. Its rounds are ordinary ones, and each follows from the releases of those before
 * it. So the store needs nothing else: the same request, sent again, replays them and goes on.
 */
public final class Fitting {
  private final Round whole;
  private final Roster roster;
  private final Fitter fitter;
  private final List<String> ids;
  private final List<Release> releases = new ArrayList<>();
  private int ended;
  private @Nullable Round current;

  /**
   * Replays the rounds that are in the store.
   *
   * @param committed the ids of the rounds that are committed, and not yet released
   */
  public Fitting(Round whole, Roster roster, ServerStore store, Set<String> committed) {
    this.whole = whole;
    this.roster = roster;
    ids = RoundIds.ofFit(whole.id());
    fitter =
        new Fitter(
            (Model) whole.request.query().statistic(), whole.request.query().mu().orElseThrow());
    List<Optional<Release>> stored = ids.stream().map(store::release).toList();
    int reached =
        IntStream.range(0, ids.size())
            .map(i -> stored.get(i).isPresent() ? i + 1 : committed.contains(ids.get(i)) ? i : 0)
            .max()
            .orElseThrow();
    plan();
    while (ended < reached && current != null) {
      end(stored.get(ended));
    }
  }

  public String id() {
    return whole.id();
  }

  public String fingerprint() {
    return whole.fingerprint;
  }

  /** Returns the round to run, unless the fit is complete. */
  public Optional<Round> round() {
    return Optional.ofNullable(current);
  }

  boolean hasBegun() {
    return !releases.isEmpty();
  }

  /** Returns whether a fit that has begun needs a user. */
  boolean includes(String user) {
    return releases.get(0).participants().contains(user);
  }

  /** Returns about what fraction of its work is done. */
  double progress() {
    return fitter.progress();
  }

  /** Ends the round in hand: with its release, or with its share lost. */
  void end(Optional<Release> release) {
    if (release
        .filter(own -> !own.fingerprint().equals(round().orElseThrow().ownFingerprint()))
        .isPresent()) {
      throw new RequestRefusedException(
          id(),
          Outcome.Reason.CONFLICT,
          "id " + id() + " is another query's, or was asked in another mode");
    }
    release.ifPresent(releases::add);
    release.map(Release::result).ifPresent(fitter::take);
    ended++;
    plan();
  }

  /** Returns the release of a complete fit. */
  Release release() {
    ModelFit fit =
        fitter
            .fit()
            .orElseThrow(
                () ->
                    new RequestRefusedException(
                        id(),
                        Outcome.Reason.REFUSED,
                        "the last rounds of the fit all failed after reports had left"));
    Release first = releases.get(0);
    return new Release(
        id(),
        whole.fingerprint,
        fitter.result(fit, first.result()),
        first.participants(),
        first.absent(),
        first.refusals(),
        1 + releases.stream().mapToInt(one -> one.attempts() - 1).sum(),
        releases.stream().mapToLong(Release::bytes).sum());
  }

  /**
   * A round that has to be paid for twice is given up instead, and the next one takes its place.
   */
  private void plan() {
    current =
        fitter
            .next()
            .map(chosen -> new Round(whole, ids.get(ended), chosen, request()))
            .orElse(null);
  }

  /** The first round settles the users, and makes the noise of those that follow. */
  private Request request() {
    Request request = whole.request.withMaxCharges(1);
    int ahead =
        (int)
            Math.min(
                Request.MAX_AHEAD,
                (long) whole.query.compiled().program().dimension() * fitter.roundsAhead());
    if (!hasBegun()) {
      return request.withAhead(Math.max(ahead, request.ahead()));
    }
    Release first = releases.get(0);
    Set<PartyId> absent =
        roster.users().stream()
            .filter(
                user ->
                    request.absent().contains(user)
                        || !first.participants().contains(roster.member(user).name()))
            .collect(Collectors.toSet());
    return request
        .withAbsent(absent)
        .withMinUsers(first.participants().size())
        .withCollusion(first.result().collusion())
        .withAhead(ahead);
  }
}
