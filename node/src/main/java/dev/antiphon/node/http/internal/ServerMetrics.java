package dev.antiphon.node.http.internal;

import dev.antiphon.protocol.round.Outcome;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Histogram;
import java.time.Duration;
import java.util.function.IntSupplier;

/** The metrics that only the server has. */
public final class ServerMetrics {
  private final Counter queries;
  private final Histogram seconds;

  /** Adds them to a party's metrics. */
  public ServerMetrics(Metrics metrics, IntSupplier waiting) {
    metrics.gauge("queries_waiting", "Queries that await their outcome", waiting::getAsInt);
    // A user's heap would show what its cells hold. The server has no cells.
    Runtime jvm = Runtime.getRuntime();
    metrics.gauge(
        "heap_used_bytes", "Heap in use", () -> (double) (jvm.totalMemory() - jvm.freeMemory()));
    queries =
        Counter.builder()
            .name("antiphon_queries_total")
            .help("Queries answered")
            .labelNames("outcome")
            .withoutExemplars()
            .register(metrics.registry);
    seconds =
        Histogram.builder()
            .name("antiphon_release_seconds")
            .help("Time from a query to its new release")
            .classicOnly()
            .classicUpperBounds(0.025, 0.05, 0.1, 0.25, 1, 5, 15, 60, 600)
            .withoutExemplars()
            .register(metrics.registry);
  }

  /** Counts one answer to a query. */
  public void count(Outcome outcome, Duration took) {
    String word = "waiting";
    if (outcome instanceof Outcome.Failed failed) {
      word = OutcomeJson.word(failed.reason());
    } else if (outcome instanceof Outcome.Released released) {
      word = released.repeated() ? "repeated" : "released";
      if (!released.repeated()) {
        seconds.observe((double) took.toNanos() / 1e9);
      }
    }
    queries.labelValues(word).inc();
  }
}
