package dev.antiphon.simulator.internal.experiment;

import java.util.List;
import java.util.Map;

/**
 * A checked experiment file.
 *
 * @param title its title
 * @param description a paragraph for the report
 * @param seed the seed of every trial
 * @param scenarios the rows to measure, at least one, all of one method
 * @param swept the settings that were given several values
 * @param charts the charts to draw
 * @param settings the file's keys and values
 */
public record Experiment(
    String title,
    String description,
    long seed,
    List<Scenario> scenarios,
    List<Field> swept,
    List<Chart> charts,
    Map<String, Object> settings) {
  public Method method() {
    return scenarios.get(0).method();
  }

  public Experiment withSeed(long other) {
    return new Experiment(title, description, other, scenarios, swept, charts, settings);
  }
}
