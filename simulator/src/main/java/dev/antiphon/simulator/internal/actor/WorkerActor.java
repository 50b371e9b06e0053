package dev.antiphon.simulator.internal.actor;

import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.Trial;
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
public final class WorkerActor extends AbstractBehavior<Wire.ToWorker> {
  private enum Beat implements Wire.ToWorker {
    INSTANCE
  }

  private record Finished(Wire.ToSimulator answer) implements Wire.ToWorker {}

  private final Consumer<Wire.ToSimulator> simulator;
  private final Function<Trial, Findings> engine;
  private final Executor threads;
  private final Pace pace;
  private final CompletableFuture<Long> end;
  private boolean busy;
  private int silentBeats;
  private long trials;

  private WorkerActor(
      ActorContext<Wire.ToWorker> context,
      Consumer<Wire.ToSimulator> simulator,
      Function<Trial, Findings> engine,
      Executor threads,
      Pace pace,
      CompletableFuture<Long> end) {
    super(context);
    this.simulator = simulator;
    this.engine = engine;
    this.threads = threads;
    this.pace = pace;
    this.end = end;
  }

  /** Returns an actor that completes {@code end} with the number of trials that it ran. */
  public static Behavior<Wire.ToWorker> create(
      Consumer<Wire.ToSimulator> simulator,
      Function<Trial, Findings> engine,
      Executor threads,
      Pace pace,
      CompletableFuture<Long> end) {
    return Behaviors.withTimers(
        timers -> {
          timers.startTimerWithFixedDelay(Beat.INSTANCE, Beat.INSTANCE, Duration.ZERO, pace.beat());
          return Behaviors.setup(
              context -> new WorkerActor(context, simulator, engine, threads, pace, end));
        });
  }

  @Override
  public Receive<Wire.ToWorker> createReceive() {
    return newReceiveBuilder()
        .onMessageEquals(Beat.INSTANCE, this::onBeat)
        .onMessage(Wire.Noted.class, this::onNoted)
        .onMessage(Wire.Work.class, this::onWork)
        .onMessage(Finished.class, this::onFinished)
        .onMessage(Wire.Over.class, this::onOver)
        .onSignal(PostStop.class, stop -> fail("the worker was stopped"))
        .build();
  }

  private Behavior<Wire.ToWorker> onBeat() {
    if (++silentBeats > pace.patienceBeats()) {
      return fail("the simulator no longer answers");
    }
    simulator.accept(new Wire.Pull(getContext().getSelf(), Wire.VERSION, busy));
    return this;
  }

  private Behavior<Wire.ToWorker> onNoted(Wire.Noted noted) {
    silentBeats = 0;
    return noted.version() == Wire.VERSION
        ? this
        : fail("the simulator runs another version of Antiphon");
  }

  private Behavior<Wire.ToWorker> onWork(Wire.Work work) {
    if (!busy) {
      busy = true;
      ActorRef<Wire.ToWorker> self = getContext().getSelf();
      getContext()
          .pipeToSelf(
              CompletableFuture.supplyAsync(() -> engine.apply(work.trial()), threads),
              (findings, error) ->
                  new Finished(
                      error == null
                          ? new Wire.Done(self, work.trial().index(), findings)
                          : new Wire.Broken(self, describe(error))));
    }
    return this;
  }

  private Behavior<Wire.ToWorker> onFinished(Finished finished) {
    busy = false;
    trials++;
    simulator.accept(finished.answer());
    return this;
  }

  private Behavior<Wire.ToWorker> onOver(Wire.Over over) {
    if (!over.completed()) {
      return fail("the simulator ended without results");
    }
    end.complete(trials);
    return Behaviors.stopped();
  }

  private Behavior<Wire.ToWorker> fail(String reason) {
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
