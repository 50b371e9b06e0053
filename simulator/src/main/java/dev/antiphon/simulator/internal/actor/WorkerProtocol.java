package dev.antiphon.simulator.internal.actor;

import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.TrialTask;
import org.apache.pekko.actor.typed.ActorRef;

/**
 * All that the simulator and its workers say to each other. It is plain data: a mechanism or a loss
 * travels as a name, which the worker looks up among those that it was started with.
 */
public interface WorkerProtocol {
  /** Changes whenever the same trial would give other findings. */
  int VERSION = 2;

  /** What the simulator takes. */
  interface ToSimulator {}

  /** What a worker takes. */
  interface ToWorker {}

  /** A worker's heartbeat, which also asks for a trial unless the worker is busy. */
  record Pull(ActorRef<ToWorker> worker, int version, boolean busy)
      implements WorkerProtocol, ToSimulator {}

  /** A trial's findings, which also ask for the next. */
  record Done(ActorRef<ToWorker> worker, long index, Findings findings)
      implements WorkerProtocol, ToSimulator {}

  /** A trial that threw. Being seeded, it would throw again. */
  record Broken(ActorRef<ToWorker> worker, String reason) implements WorkerProtocol, ToSimulator {}

  /** A trial to run. A busy worker ignores it. */
  record Work(TrialTask trial) implements WorkerProtocol, ToWorker {}

  /** The simulator's answer to a heartbeat. */
  record Noted(int version) implements WorkerProtocol, ToWorker {}

  /** The experiment has ended, with results or without. */
  record Over(boolean completed) implements WorkerProtocol, ToWorker {}
}
