package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.PartyId;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The other parties that are within reach, in the cluster or at the relay: the users for the
 * server, and the server for a user. It is a hint; a round finds out for itself who answers.
 */
public final class Presence {
  private record Waiter(Predicate<Set<PartyId>> enough, CompletableFuture<Boolean> reached) {}

  private final Set<Waiter> waiters = ConcurrentHashMap.newKeySet();
  private volatile Set<PartyId> parties = Set.of();
  private Set<PartyId> members = Set.of();
  private Set<PartyId> relayed = Set.of();

  /** Returns who is present now. */
  public Set<PartyId> parties() {
    return parties;
  }

  /** Completes with true as soon as this many are present, or with false after the wait. */
  public CompletableFuture<Boolean> atLeast(int count, Duration wait) {
    return atLeast(count, Set.of(), wait);
  }

  /** The same, and does not count these parties. */
  public CompletableFuture<Boolean> atLeast(int count, Set<PartyId> apart, Duration wait) {
    Predicate<Set<PartyId>> enough =
        present -> present.size() - apart.stream().filter(present::contains).count() >= count;
    if (enough.test(parties)) {
      return CompletableFuture.completedFuture(true);
    }
    Waiter waiter = new Waiter(enough, new CompletableFuture<>());
    waiters.add(waiter);
    wake();
    return waiter
        .reached()
        .completeOnTimeout(false, wait.toMillis(), TimeUnit.MILLISECONDS)
        .whenComplete((reached, failure) -> waiters.remove(waiter));
  }

  /** Returns who is present in the cluster. */
  synchronized Set<PartyId> members() {
    return members;
  }

  void set(Set<PartyId> inCluster) {
    update(() -> members = Set.copyOf(inCluster));
  }

  void setRelayed(Set<PartyId> atRelay) {
    update(() -> relayed = Set.copyOf(atRelay));
  }

  private void update(Runnable change) {
    synchronized (this) {
      change.run();
      parties =
          Stream.concat(members.stream(), relayed.stream()).collect(Collectors.toUnmodifiableSet());
    }
    wake();
  }

  private void wake() {
    for (Waiter waiter : waiters) {
      if (waiter.enough().test(parties)) {
        waiter.reached().complete(true);
      }
    }
  }
}
