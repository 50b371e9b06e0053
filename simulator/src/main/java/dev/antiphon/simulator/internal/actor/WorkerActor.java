package dev.antiphon.simulator.internal.actor;

import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.TrialTask;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;

/** Pulls one trial at a time and runs it off the actor's thread, so that heartbeats go on. */
public final class WorkerActor extends AbstractBehavior<WorkerProtocol.ToWorker> {
  private enum Beat implements WorkerProtocol.ToWorker {
    INSTANCE
  }

  private record Finished(WorkerProtocol.ToSimulator answer) implements WorkerProtocol.ToWorker {}

  private final Consumer<WorkerProtocol.ToSimulator> simulator;
  private final Function<TrialTask, Findings> engine;
  private final Executor threads;
  private final HeartbeatTiming pace;
  private final CompletableFuture<Long> end;
  private boolean busy;
  private int silentBeats;
  private long trials;

  private WorkerActor(
      ActorContext<WorkerProtocol.ToWorker> context,
      Consumer<WorkerProtocol.ToSimulator> simulator,
      Function<TrialTask, Findings> engine,
      Executor threads,
      HeartbeatTiming pace,
      CompletableFuture<Long> end) {
    super(context);
    this.simulator = simulator;
    this.engine = engine;
    this.threads = threads;
    this.pace = pace;
    this.end = end;
  }

  /** Returns an actor that completes {@code end} with the number of trials that it ran. */
  public static Behavior<WorkerProtocol.ToWorker> create(
      Consumer<WorkerProtocol.ToSimulator> simulator,
      Function<TrialTask, Findings> engine,
      Executor threads,
      HeartbeatTiming pace,
      CompletableFuture<Long> end) {
    return Behaviors.withTimers(
        timers -> {
          timers.startTimerWithFixedDelay(Beat.INSTANCE, Beat.INSTANCE, Duration.ZERO, pace.beat());
          return Behaviors.setup(
              context -> new WorkerActor(context, simulator, engine, threads, pace, end));
        });
  }

  @Override
  public Receive<WorkerProtocol.ToWorker> createReceive() {
    return newReceiveBuilder()
        .onMessageEquals(Beat.INSTANCE, this::onBeat)
        .onMessage(WorkerProtocol.Noted.class, this::onNoted)
        .onMessage(WorkerProtocol.Work.class, this::onWork)
        .onMessage(Finished.class, this::onFinished)
        .onMessage(WorkerProtocol.Over.class, this::onOver)
        .onSignal(PostStop.class, stop -> fail("the worker was stopped"))
        .build();
  }

  private Behavior<WorkerProtocol.ToWorker> onBeat() {
    if (++silentBeats > pace.patienceBeats()) {
      return fail("the simulator no longer answers");
    }
    simulator.accept(new WorkerProtocol.Pull(getContext().getSelf(), WorkerProtocol.VERSION, busy));
    return this;
  }

  private Behavior<WorkerProtocol.ToWorker> onNoted(WorkerProtocol.Noted noted) {
    silentBeats = 0;
    return noted.version() == WorkerProtocol.VERSION
        ? this
        : fail("the simulator runs another version of Antiphon");
  }

  private Behavior<WorkerProtocol.ToWorker> onWork(WorkerProtocol.Work work) {
    if (!busy) {
      busy = true;
      ActorRef<WorkerProtocol.ToWorker> self = getContext().getSelf();
      getContext()
          .pipeToSelf(
              CompletableFuture.supplyAsync(() -> engine.apply(work.trial()), threads),
              (findings, error) ->
                  new Finished(
                      error == null
                          ? new WorkerProtocol.Done(self, work.trial().index(), findings)
                          : new WorkerProtocol.Broken(self, describe(error))));
    }
    return this;
  }

  private Behavior<WorkerProtocol.ToWorker> onFinished(Finished finished) {
    busy = false;
    trials++;
    simulator.accept(finished.answer());
    return this;
  }

  private Behavior<WorkerProtocol.ToWorker> onOver(WorkerProtocol.Over over) {
    if (!over.completed()) {
      return fail("the simulator ended without results");
    }
    end.complete(trials);
    return Behaviors.stopped();
  }

  private Behavior<WorkerProtocol.ToWorker> fail(String reason) {
    end.completeExceptionally(new IllegalStateException(reason));
    return Behaviors.stopped();
  }

  private static String describe(Throwable error) {
    Throwable cause =
        error instanceof CompletionException && error.getCause() != null ? error.getCause() : error;
    if (cause instanceof OutOfMemoryError) {
      return "it ran out of memory; use fewer workers or a larger heap";
    }
    return cause instanceof IllegalArgumentException
        ? String.valueOf(cause.getMessage())
        : cause.toString();
  }
}
