package dev.antiphon.node.deploy;

import dev.antiphon.protocol.round.Outcome;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The submissions that await an outcome: bounded in number, and never left hanging. */
final class PendingQueries {
  static final int MOST = 256;

  private final IdentityHashMap<CompletableFuture<Outcome>, String> rounds =
      new IdentityHashMap<>();
  private boolean machineBuilt;

  /** Returns a place for a round's outcome, unless too many are taken. */
  synchronized Optional<CompletableFuture<Outcome>> admit(String round) {
    if (rounds.size() >= MOST) {
      return Optional.empty();
    }
    CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    rounds.put(outcome, round);
    return Optional.of(outcome);
  }

  synchronized void leave(CompletableFuture<Outcome> outcome) {
    rounds.remove(outcome);
  }

  synchronized boolean await(String round) {
    return rounds.containsValue(round);
  }

  synchronized int count() {
    return rounds.size();
  }

  /** A machine that replaces a crashed one knows nothing of those who asked. */
  void onNewMachine() {
    boolean replaces;
    synchronized (this) {
      replaces = machineBuilt;
      machineBuilt = true;
    }
    if (replaces) {
      dismiss("the server recovered from an error");
    }
  }

  void dismiss(String why) {
    List<CompletableFuture<Outcome>> all;
    synchronized (this) {
      all = List.copyOf(rounds.keySet());
    }
    all.forEach(
        outcome ->
            outcome.completeExceptionally(
                new IllegalStateException(why + "; send the query again under the same id")));
  }
}
