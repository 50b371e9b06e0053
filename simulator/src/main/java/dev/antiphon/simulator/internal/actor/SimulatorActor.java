package dev.antiphon.simulator.internal.actor;

import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.TrialQueue;
import dev.antiphon.simulator.internal.trial.TrialTask;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleConsumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.jspecify.annotations.Nullable;

/**
 * Lends trials to the workers that ask, and lends them again when a worker falls silent. Any
 * message may be lost or repeated: heartbeats say it all again, and findings count once.
 */
public final class SimulatorActor extends AbstractBehavior<WorkerProtocol.ToSimulator> {
  private enum Beat implements WorkerProtocol.ToSimulator {
    INSTANCE
  }

  private static final class Lease {
    @Nullable TrialTask trial;
    int silentBeats;
  }

  private final TrialQueue queue;
  private final HeartbeatTiming pace;
  private final DoubleConsumer progress;
  private final CompletableFuture<List<Findings>> result;
  private final Map<ActorRef<WorkerProtocol.ToWorker>, Lease> leases = new HashMap<>();

  private SimulatorActor(
      ActorContext<WorkerProtocol.ToSimulator> context,
      TrialQueue queue,
      HeartbeatTiming pace,
      DoubleConsumer progress,
      CompletableFuture<List<Findings>> result) {
    super(context);
    this.queue = queue;
    this.pace = pace;
    this.progress = progress;
    this.result = result;
  }

  /** Returns an actor that completes {@code result} with each scenario's findings, and stops. */
  public static Behavior<WorkerProtocol.ToSimulator> create(
      Experiment experiment,
      HeartbeatTiming pace,
      DoubleConsumer progress,
      CompletableFuture<List<Findings>> result) {
    return Behaviors.withTimers(
        timers -> {
          timers.startTimerWithFixedDelay(Beat.INSTANCE, pace.beat());
          return Behaviors.setup(
              context ->
                  new SimulatorActor(context, new TrialQueue(experiment), pace, progress, result));
        });
  }

  @Override
  public Receive<WorkerProtocol.ToSimulator> createReceive() {
    return newReceiveBuilder()
        .onMessage(WorkerProtocol.Pull.class, this::onPull)
        .onMessage(WorkerProtocol.Done.class, this::onDone)
        .onMessage(WorkerProtocol.Broken.class, this::onBroken)
        .onMessageEquals(Beat.INSTANCE, this::onBeat)
        .onSignal(PostStop.class, stop -> end("the simulator stopped before the last trial"))
        .build();
  }

  private Behavior<WorkerProtocol.ToSimulator> onPull(WorkerProtocol.Pull pull) {
    pull.worker().tell(new WorkerProtocol.Noted(WorkerProtocol.VERSION));
    if (pull.version() == WorkerProtocol.VERSION) {
      Lease lease = renew(pull.worker());
      if (!pull.busy()) {
        lend(pull.worker(), lease);
      }
    }
    return this;
  }

  private Behavior<WorkerProtocol.ToSimulator> onDone(WorkerProtocol.Done done) {
    Lease lease = renew(done.worker());
    queue.record(done.index(), done.findings());
    progress.accept(queue.progress());
    if (queue.isComplete()) {
      dismissWorkers();
      result.complete(queue.totals());
      return Behaviors.stopped();
    }
    lend(done.worker(), lease);
    return this;
  }

  private Behavior<WorkerProtocol.ToSimulator> onBroken(WorkerProtocol.Broken broken) {
    String where = broken.worker().path().address().hostPort();
    boolean remote = broken.worker().path().address().hasGlobalScope();
    String reason = broken.reason().replaceAll("\\p{Cc}", " ");
    end("a trial failed" + (remote ? " on the worker " + where : "") + ": " + reason);
    return Behaviors.stopped();
  }

  private Behavior<WorkerProtocol.ToSimulator> onBeat() {
    for (Iterator<Lease> each = leases.values().iterator(); each.hasNext(); ) {
      Lease lease = each.next();
      if (++lease.silentBeats > pace.leaseBeats()) {
        each.remove();
        if (lease.trial != null) {
          queue.giveBack(lease.trial);
        }
      }
    }
    return this;
  }

  private Lease renew(ActorRef<WorkerProtocol.ToWorker> worker) {
    Lease lease = leases.computeIfAbsent(worker, unused -> new Lease());
    lease.silentBeats = 0;
    return lease;
  }

  /** An idle worker whose trial is still open never got it, or its findings were lost. */
  private void lend(ActorRef<WorkerProtocol.ToWorker> worker, Lease lease) {
    if (lease.trial == null || !queue.isOpen(lease.trial)) {
      lease.trial = queue.take().orElse(null);
    }
    if (lease.trial != null) {
      worker.tell(new WorkerProtocol.Work(lease.trial));
    }
  }

  private Behavior<WorkerProtocol.ToSimulator> end(String reason) {
    dismissWorkers();
    result.completeExceptionally(new IllegalStateException(reason));
    return this;
  }

  private void dismissWorkers() {
    leases.keySet().forEach(worker -> worker.tell(new WorkerProtocol.Over(queue.isComplete())));
    leases.clear();
  }
}
