package dev.antiphon.node.deploy;

import dev.antiphon.node.actor.ServerActor;
import dev.antiphon.node.http.Submission;
import dev.antiphon.protocol.round.ServerStatus;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The server's way in for whatever needs its roster. A switch holds new calls back here, and they
 * go on under the new roster, so that no analyst sees it.
 */
final class QueryGate implements RosterChange.Host {
  private final RunningParty party;
  private final Function<LockedFolder, QueryIntake> intakes;
  private volatile QueryIntake intake;
  private CompletableFuture<Boolean> opened = CompletableFuture.completedFuture(true);
  private int inside;

  QueryGate(RunningParty party, Function<LockedFolder, QueryIntake> intakes) {
    this.party = party;
    this.intakes = intakes;
    intake = intakes.apply(party.folder());
  }

  /** Returns the intake of the roster in force, for what no switch needs to wait for. */
  QueryIntake intake() {
    return intake;
  }

  /** Makes a call now, or after the switch that is under way. */
  <T> CompletableFuture<T> pass(Function<QueryIntake, CompletableFuture<T>> call) {
    synchronized (this) {
      if (!opened.isDone()) {
        return opened.thenCompose(open -> pass(call));
      } else if (party.isClosed()) {
        return CompletableFuture.failedFuture(
            new IllegalStateException(
                "the server has stopped; send the query again under the same id"));
      }
      inside++;
    }
    return CompletableFuture.completedFuture(intake)
        .thenCompose(call)
        .whenComplete((answer, failure) -> leave());
  }

  private synchronized void leave() {
    inside--;
  }

  @Override
  public void hold(boolean held) {
    CompletableFuture<Boolean> earlier;
    synchronized (this) {
      earlier = opened;
      opened = held ? new CompletableFuture<>() : CompletableFuture.completedFuture(true);
    }
    earlier.complete(true);
  }

  @Override
  public List<String> unfinished() {
    int calls;
    synchronized (this) {
      calls = inside;
    }
    ServerStatus status =
        party.<ServerStatus>ask(ServerActor.GetStatus::new, Submission.MAX_WAIT).join();
    List<String> rounds =
        Stream.of(status.committed(), status.running(), status.queued())
            .flatMap(List::stream)
            .distinct()
            .toList();
    return rounds.isEmpty() && calls > 0 ? List.of(calls + " that wait for users") : rounds;
  }

  @Override
  public LockedFolder folder() {
    return party.folder();
  }

  @Override
  public void change(UnaryOperator<LockedFolder> step, Consumer<LockedFolder> then) {
    // Word of the last release is still on its way to the users' logs.
    LockSupport.parkNanos(folder().settings.timing().resend().toNanos());
    party.reopen(
        step,
        folder -> {
          intake.close();
          intake = intakes.apply(folder);
          intake.startPreparing();
          then.accept(folder);
        });
  }

  @Override
  public boolean isRunning() {
    return !party.isClosed();
  }
}
