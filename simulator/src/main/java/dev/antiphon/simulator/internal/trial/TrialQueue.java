package dev.antiphon.simulator.internal.trial;

import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.experiment.Limits;
import dev.antiphon.simulator.internal.experiment.Scenario;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Hands out an experiment's trials, and adds up their findings in the order of their indices,
 * whatever the order of their arrival. That is why the workers cannot change a result's last bit.
 */
public final class TrialQueue {
  private final Experiment experiment;
  private final List<Findings> totals = new ArrayList<>();
  private final Map<Long, TrialTask> open = new HashMap<>();
  private final Deque<TrialTask> returned = new ArrayDeque<>();
  private final Map<Long, Finished> early = new HashMap<>();
  private final double totalWork;
  private double doneWork;
  private int nextScenario;
  private long nextPart;
  private long issued;
  private long added;

  private record Finished(TrialTask trial, Findings findings) {}

  public TrialQueue(Experiment experiment) {
    this.experiment = experiment;
    totalWork = experiment.scenarios().stream().mapToDouble(Limits::work).sum();
  }

  /** Returns a trial that nobody is working on, if there is one. */
  public Optional<TrialTask> take() {
    returned.removeIf(trial -> !isOpen(trial));
    if (!returned.isEmpty() || nextScenario == experiment.scenarios().size()) {
      return Optional.ofNullable(returned.poll());
    }
    Scenario scenario = experiment.scenarios().get(nextScenario);
    TrialTask trial = new TrialTask(issued++, experiment.seed(), scenario, nextPart++);
    if (nextPart == Limits.trials(scenario)) {
      nextScenario++;
      nextPart = 0;
    }
    open.put(trial.index(), trial);
    return Optional.of(trial);
  }

  /** Takes back the trial of a worker that is gone. */
  public void giveBack(TrialTask trial) {
    returned.add(trial);
  }

  public boolean isOpen(TrialTask trial) {
    return open.containsKey(trial.index());
  }

  /** Records a trial's findings, unless they were recorded before or never asked for. */
  public void record(long index, Findings findings) {
    TrialTask trial = open.remove(index);
    if (trial == null) {
      return;
    }
    doneWork += Limits.work(trial.scenario()) / Limits.trials(trial.scenario());
    early.put(index, new Finished(trial, findings));
    for (Finished next = early.remove(added); next != null; next = early.remove(++added)) {
      Findings more = next.findings();
      totals.add(next.trial().part() == 0 ? more : totals.remove(totals.size() - 1).merge(more));
    }
  }

  public boolean isComplete() {
    return nextScenario == experiment.scenarios().size() && open.isEmpty();
  }

  public double progress() {
    return isComplete() ? 1 : Math.min(1, doneWork / totalWork);
  }

  /** Returns the findings of each scenario, once all are complete. */
  public List<Findings> totals() {
    return List.copyOf(totals);
  }
}
