package dev.antiphon.simulator.internal.report;

import dev.antiphon.simulator.internal.experiment.Method;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** Writes results so that a run that fails leaves the earlier ones as they were. */
public final class ResultFolder {
  private static final String DENSITY = "density.csv";
  private static final List<String> NAMES =
      List.of("results.csv", "results.json", "report.html", DENSITY);

  private ResultFolder() {}

  /** Refuses a folder that could not take the results, and makes nothing. */
  public static void check(Path folder) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      throw new IllegalArgumentException(
          "cannot write results to " + folder + ": " + existing + " is not a writable folder");
    }
    for (String name : NAMES) {
      if (Files.isDirectory(folder.resolve(name))) {
        throw new IllegalArgumentException(
            "cannot write results to " + folder + ": " + name + " is a folder there");
      }
    }
  }

  /** Writes every file in full beside its place before any of them replaces an earlier one. */
  public static List<Path> write(ResultTables sheet, Path folder) throws IOException {
    check(folder);
    List<String> texts = new ArrayList<>(List.of(sheet.csv(), sheet.json(), ReportPage.of(sheet)));
    if (sheet.experiment().method() == Method.IDEAL_DENSITY) {
      texts.add(sheet.densityCsv());
    }
    Files.createDirectories(folder);
    Path staging = Files.createTempDirectory(folder, ".partial-");
    List<String> names = NAMES.subList(0, texts.size());
    try {
      for (int i = 0; i < names.size(); i++) {
        Files.write(
            staging.resolve(names.get(i)),
            texts.get(i).getBytes(StandardCharsets.UTF_8),
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.SYNC);
      }
      for (String name : names) {
        Files.move(staging.resolve(name), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
      }
      if (!names.contains(DENSITY)) {
        // Its rows point into the results that were just replaced.
        Files.deleteIfExists(folder.resolve(DENSITY));
      }
    } finally {
      for (String name : names) {
        Files.deleteIfExists(staging.resolve(name));
      }
      Files.delete(staging);
    }
    return names.stream().map(folder::resolve).toList();
  }
}
