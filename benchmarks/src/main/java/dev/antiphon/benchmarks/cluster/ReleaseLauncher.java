package dev.antiphon.benchmarks.cluster;

import java.util.List;

/** Starts the release that is being measured: this checkout, or the jar in {@value #JAR}. */
public final class ReleaseLauncher {
  private static final String JAR = "ANTIPHON_BENCHMARK_JAR";

  private ReleaseLauncher() {}

  /** Returns the command {@code antiphon} with these words, to run from the checkout's root. */
  public static ProcessBuilder antiphon(String... words) {
    String jar = System.getenv().getOrDefault(JAR, "");
    ProcessBuilder process = new ProcessBuilder("./antiphon");
    if (!jar.isEmpty()) {
      // The checkout's launcher ends in this script too, so both jars get the same JVM options.
      process.command("sh", "cli/src/main/dist/bin/antiphon");
      process.environment().put("ANTIPHON_JAR", jar);
      process.environment().put("ANTIPHON_CACHE", "benchmarks/target/shared-classes");
    }
    process.command().addAll(List.of(words));
    return process;
  }
}
