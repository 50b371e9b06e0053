package dev.antiphon.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.experiment.ExperimentFile;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.internal.trial.Engines;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Runs the text of an experiment file. */
public final class Experiments {
  /** The experiments that ship. */
  public static final Path SHIPPED = Path.of("..", "config", "experiments");

  private Experiments() {}

  public static Path file(Path folder, String text) {
    try {
      return Files.writeString(folder.resolve("test.conf"), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Experiment parse(String text) {
    Catalog catalog = Catalog.standard();
    return ExperimentFile.parse("test.conf", text, catalog, new Engines(catalog)::check);
  }

  public static Results run(Path folder, String text) {
    return Simulator.builder().workers(2).build().run(file(folder, text));
  }

  public static double number(Map<String, Object> row, String column) {
    assertThat(row).containsKey(column);
    return ((Number) row.get(column)).doubleValue();
  }

  /** Returns by how many standard errors a row's cost is off a value. */
  public static double errorsOff(Map<String, Object> row, double cost) {
    return Math.abs(number(row, "measuredCost") - cost) / number(row, "standardError");
  }
}
