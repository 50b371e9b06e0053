package dev.antiphon.simulator;

import dev.antiphon.simulator.internal.report.ResultFolder;
import dev.antiphon.simulator.internal.report.ResultTables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What an experiment measured. Immutable. */
public final class Results {
  private final ResultTables sheet;

  Results(ResultTables sheet) {
    this.sheet = sheet;
  }

  /** Refuses, ahead of a long run, a folder that could not take its results. It makes nothing. */
  public static void checkFolder(Path folder) {
    ResultFolder.check(folder);
  }

  /** Returns the experiment's title. */
  public String title() {
    return sheet.experiment().title();
  }

  /**
   * Returns each row of {@code results.csv} by its column names. A value is a {@code String} or a
   * {@code Number}, and an empty cell is absent.
   */
  public List<Map<String, Object>> rows() {
    return sheet.rows();
  }

  /** Returns a short table for people, with its header first. Its columns may change. */
  public List<List<String>> summary() {
    return sheet.summary();
  }

  /**
   * Writes {@code results.csv}, {@code results.json}, {@code report.html} and, for a density,
   * {@code density.csv}, and returns their paths. No earlier file is replaced until all are
   * written.
   */
  public List<Path> writeTo(Path folder) throws IOException {
    return ResultFolder.write(sheet, folder);
  }
}
