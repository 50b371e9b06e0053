package dev.antiphon.simulator.internal.actor;

import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.Ledger;
import dev.antiphon.simulator.internal.trial.Trial;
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
public final class SimulatorActor extends AbstractBehavior<Wire.ToSimulator> {
  private enum Beat implements Wire.ToSimulator {
    INSTANCE
  }

  private static final class Lease {
    @Nullable Trial trial;
    int silentBeats;
  }

  private final Ledger ledger;
  private final Pace pace;
  private final DoubleConsumer progress;
  private final CompletableFuture<List<Findings>> result;
  private final Map<ActorRef<Wire.ToWorker>, Lease> leases = new HashMap<>();

  private SimulatorActor(
      ActorContext<Wire.ToSimulator> context,
      Ledger ledger,
      Pace pace,
      DoubleConsumer progress,
      CompletableFuture<List<Findings>> result) {
    super(context);
    this.ledger = ledger;
    this.pace = pace;
    this.progress = progress;
    this.result = result;
  }

  /** Returns an actor that completes {@code result} with each scenario's findings, and stops. */
  public static Behavior<Wire.ToSimulator> create(
      Experiment experiment,
      Pace pace,
      DoubleConsumer progress,
      CompletableFuture<List<Findings>> result) {
    return Behaviors.withTimers(
        timers -> {
          timers.startTimerWithFixedDelay(Beat.INSTANCE, pace.beat());
          return Behaviors.setup(
              context ->
                  new SimulatorActor(context, new Ledger(experiment), pace, progress, result));
        });
  }

  @Override
  public Receive<Wire.ToSimulator> createReceive() {
    return newReceiveBuilder()
        .onMessage(Wire.Pull.class, this::onPull)
        .onMessage(Wire.Done.class, this::onDone)
        .onMessage(Wire.Broken.class, this::onBroken)
        .onMessageEquals(Beat.INSTANCE, this::onBeat)
        .onSignal(PostStop.class, stop -> end("the simulator stopped before the last trial"))
        .build();
  }

  private Behavior<Wire.ToSimulator> onPull(Wire.Pull pull) {
    pull.worker().tell(new Wire.Noted(Wire.VERSION));
    if (pull.version() == Wire.VERSION) {
      Lease lease = renew(pull.worker());
      if (!pull.busy()) {
        lend(pull.worker(), lease);
      }
    }
    return this;
  }

  private Behavior<Wire.ToSimulator> onDone(Wire.Done done) {
    Lease lease = renew(done.worker());
    ledger.record(done.index(), done.findings());
    progress.accept(ledger.progress());
    if (ledger.isComplete()) {
      dismissWorkers();
      result.complete(ledger.totals());
      return Behaviors.stopped();
    }
    lend(done.worker(), lease);
    return this;
  }

  private Behavior<Wire.ToSimulator> onBroken(Wire.Broken broken) {
    String where = broken.worker().path().address().hostPort();
    boolean remote = broken.worker().path().address().hasGlobalScope();
    String reason = broken.reason().replaceAll("\\p{Cc}", " ");
    end("a trial failed" + (remote ? " on the worker " + where : "") + ": " + reason);
    return Behaviors.stopped();
  }

  private Behavior<Wire.ToSimulator> onBeat() {
    for (Iterator<Lease> each = leases.values().iterator(); each.hasNext(); ) {
      Lease lease = each.next();
      if (++lease.silentBeats > pace.leaseBeats()) {
        each.remove();
        if (lease.trial != null) {
          ledger.giveBack(lease.trial);
        }
      }
    }
    return this;
  }

  private Lease renew(ActorRef<Wire.ToWorker> worker) {
    Lease lease = leases.computeIfAbsent(worker, unused -> new Lease());
    lease.silentBeats = 0;
    return lease;
  }

  /** An idle worker whose trial is still open never got it, or its findings were lost. */
  private void lend(ActorRef<Wire.ToWorker> worker, Lease lease) {
    if (lease.trial == null || !ledger.isOpen(lease.trial)) {
      lease.trial = ledger.take().orElse(null);
    }
    if (lease.trial != null) {
      worker.tell(new Wire.Work(lease.trial));
    }
  }

  private Behavior<Wire.ToSimulator> end(String reason) {
    dismissWorkers();
    result.completeExceptionally(new IllegalStateException(reason));
    return this;
  }

  private void dismissWorkers() {
    leases.keySet().forEach(worker -> worker.tell(new Wire.Over(ledger.isComplete())));
    leases.clear();
  }
}
