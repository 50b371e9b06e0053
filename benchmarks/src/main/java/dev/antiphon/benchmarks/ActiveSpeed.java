package dev.antiphon.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.BiConsumer;

/** Active noise beside passive among 3 users, as on a processor without VAES. */
final class ActiveSpeed {
  /** The heap, and then an option that only x86 has. */
  private static final String JVM = "512m -XX:+IgnoreUnrecognizedVMOptions -XX:UseAVX=2";

  private ActiveSpeed() {}

  static void run(Path scratch, BiConsumer<String, String> row) {
    double passive = rate("passive", 1_000_000, scratch, row);
    double active = rate("active", 40_000, scratch, row);
    row.accept(
        "Passive samples in the time of an active one",
        String.format(Locale.ROOT, "%.0f", passive / active));
  }

  private static double rate(
      String security, int samples, Path scratch, BiConsumer<String, String> row) {
    String command =
        "noise --epsilon 1 --sensitivity 1 --json --out PATH --users 3 --security "
            + security
            + " --samples "
            + samples;
    JsonNode run = Child.antiphon(JVM, command, scratch.resolve("noise.csv")).json();
    double rate = samples / run.path("seconds").asDouble();
    row.accept(
        String.format(Locale.ROOT, "%,d %s samples, 3 users, no VAES", samples, security),
        String.format(
            Locale.ROOT,
            "%,.0f a second, %.1f kB a sample, %d rounds",
            rate,
            run.path("bytes").asDouble() / samples / 1e3,
            run.path("rounds").asInt()));
    return rate;
  }
}
