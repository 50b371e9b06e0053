package dev.antiphon.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.antiphon.benchmarks.cluster.ReleaseLauncher;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A process that ran to its end from the root of the checkout.
 *
 * @param seconds its whole life, the JVM's start included
 * @param output what it printed
 */
record Child(double seconds, String output) {
  /**
   * Runs the launcher as a user does; the words of the command are separated by spaces, and the
   * values stand for PATH and QUERY.
   */
  static Child antiphon(String heap, String command, Object... values) {
    Iterator<Object> next = List.of(values).iterator();
    ProcessBuilder process = ReleaseLauncher.antiphon();
    Pattern.compile(" ")
        .splitAsStream(command)
        .forEach(
            word ->
                process
                    .command()
                    .add(
                        word.equals("PATH") || word.equals("QUERY")
                            ? next.next().toString()
                            : word));
    process.environment().put("JAVA_OPTS", heap.isEmpty() ? "" : "-Xmx" + heap);
    return run(process);
  }

  /** Runs a class of this module. */
  static Child java(String heap, Class<?> main) {
    return run(
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx" + heap,
            "-XX:+UseParallelGC",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName()));
  }

  JsonNode json() {
    try {
      return new ObjectMapper().readTree(output);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Child run(ProcessBuilder builder) {
    try {
      long start = System.nanoTime();
      Process process = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.waitFor() != 0) {
        throw new IllegalStateException(builder.command() + " exited with " + process.exitValue());
      }
      return new Child((System.nanoTime() - start) / 1e9, output);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }
}
