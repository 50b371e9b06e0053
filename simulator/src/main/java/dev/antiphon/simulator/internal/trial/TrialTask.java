package dev.antiphon.simulator.internal.trial;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.antiphon.simulator.internal.experiment.Limits;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.random.Seeded;

/**
 * A piece of a scenario. What it measures is a function of these fields alone.
 *
 * @param index its place in the experiment
 * @param seed the experiment's seed
 * @param scenario the row that it belongs to
 * @param part its place in that row
 */
public record TrialTask(long index, long seed, Scenario scenario, long part) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Returns how many of the row's samples fall to this trial. */
  long samples() {
    long most = Limits.samplesPerTrial(scenario);
    return Math.min(most, scenario.samples() - part * most);
  }

  /** Leaves the index out, so a row keeps its figures when other rows are added to a file. */
  Seeded random() {
    return Seeded.of(seed, JSON.valueToTree(scenario) + "/" + part);
  }
}
