package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.RequestRefusedException;
import dev.antiphon.protocol.round.ServerStore;
import dev.antiphon.protocol.round.StorageException;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;

/** The server's fits. It takes the end of each of their rounds, and has the next one ready. */
public final class Fits {
  private final ServerStore store;
  private final DoubleConsumer progress;
  private final Map<String, Fitting> underWay = new LinkedHashMap<>();
  private final List<Round> ready = new ArrayList<>();

  Fits(ServerStore store, DoubleConsumer progress) {
    this.store = store;
    this.progress = progress;
  }

  public Optional<Fitting> underWay(String id) {
    return Optional.ofNullable(underWay.get(id));
  }

  /** Follows a fit whose round is queued or committed. */
  public void follow(Fitting fit) {
    underWay.put(fit.id(), fit);
  }

  /** Returns about what fraction of each is done. */
  public Map<String, Double> progress() {
    return underWay.values().stream().collect(Collectors.toMap(Fitting::id, Fitting::progress));
  }

  /** Hands over the rounds that are to be queued. */
  public void drain(Consumer<Round> queue) {
    ready.forEach(queue);
    ready.clear();
  }

  /** Publishes a complete fit. */
  public Release publish(Fitting fit) {
    underWay.remove(fit.id());
    Release release = fit.release();
    store.publish(release);
    return release;
  }

  /** Takes the release of a round, and returns its fit's if that is now complete. */
  Optional<Release> onReleased(Release release) {
    return of(release.id()).flatMap(fit -> goOn(fit, Optional.of(release)));
  }

  /** Returns what a round's failure or wait means for its fit, if anything. */
  Optional<Outcome> translate(Outcome outcome) {
    String id = RoundIds.queryOf(outcome.id());
    if (outcome instanceof Outcome.Waiting waiting) {
      return Optional.of(
          new Outcome.Waiting(id, waiting.message(), waiting.holders(), waiting.approvers()));
    }
    Outcome.Failed failed = (Outcome.Failed) outcome;
    Fitting fit = of(outcome.id()).orElseThrow();
    if (fit.round().orElseThrow().lacksOnlyCharge()) {
      return skip(fit);
    }
    underWay.remove(id);
    if (!fit.hasBegun()) {
      return Optional.of(
          new Outcome.Failed(
              id, failed.reason(), failed.message(), failed.absent(), failed.refusals()));
    }
    String message =
        "the fit is paid for, and cannot go on without all its users: " + failed.message();
    return Optional.of(
        failed.reason() == Outcome.Reason.TOO_FEW_USERS
            ? new Outcome.Waiting(
                id, message, failed.absent().stream().filter(fit::includes).toList())
            : new Outcome.Failed(id, failed.reason(), message, failed.absent(), failed.refusals()));
  }

  private Optional<Outcome> skip(Fitting fit) {
    try {
      return goOn(fit, Optional.empty()).map(release -> new Outcome.Released(release, false));
    } catch (StorageException e) {
      return Optional.of(
          new Outcome.Failed(
              fit.id(),
              Outcome.Reason.STORAGE,
              "the store failed: " + e.getMessage(),
              List.of(),
              List.of()));
    } catch (RequestRefusedException e) {
      return Optional.of(e.outcome());
    }
  }

  private Optional<Release> goOn(Fitting fit, Optional<Release> release) {
    fit.end(release);
    progress.accept(fit.progress());
    fit.round().ifPresent(ready::add);
    return fit.round().isEmpty() ? Optional.of(publish(fit)) : Optional.empty();
  }

  /** After a restart a round may end before its fit is asked for again. */
  private Optional<Fitting> of(String round) {
    return underWay(RoundIds.queryOf(round))
        .filter(fit -> fit.round().orElseThrow().id().equals(round));
  }
}
