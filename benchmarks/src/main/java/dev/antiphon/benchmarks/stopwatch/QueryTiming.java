package dev.antiphon.benchmarks.stopwatch;

import dev.antiphon.node.http.ApiClient;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;

/**
 * What a stopwatch sees of one query, in seconds.
 *
 * @param release from the HTTP request to the release
 * @param polls the calls of one node's {@code /health} meanwhile; at least one
 */
record QueryTiming(double release, List<Poll> polls) {
  private static final long PAUSE_NANOS = 5_000_000;
  private static final int MOST_POLLS = 100_000;

  /** A slow answer takes this many times the query's median one. */
  private static final int SLOW = 3;

  /** An answer of {@code /health}: when it came, from the query's start, and how long it took. */
  record Poll(double answered, double latency) {}

  /** Runs a query that returns its own time, and polls the node until that is over. */
  static QueryTiming of(DoubleSupplier query, ApiClient node) {
    List<Poll> polls = new ArrayList<>();
    long began = System.nanoTime();
    CompletableFuture<Double> release = CompletableFuture.supplyAsync(query::getAsDouble);
    do {
      long sent = System.nanoTime();
      node.call("GET", "/health", "");
      long answered = System.nanoTime();
      polls.add(new Poll((double) (answered - began) / 1e9, (double) (answered - sent) / 1e9));
      LockSupport.parkNanos(PAUSE_NANOS);
    } while (!release.isDone() && polls.size() < MOST_POLLS);
    return new QueryTiming(release.join(), polls);
  }

  double healthSum() {
    return latencies().sum();
  }

  /** Unlike the sum, the mean does not grow just because the query takes longer. */
  double healthMean() {
    return healthSum() / polls.size();
  }

  double healthMaximum() {
    return latencies().max().orElseThrow();
  }

  /** Returns when the last slow answer came, or zero if none was slow. */
  double lastSlowAnswer() {
    double slow = SLOW * latencies().sorted().toArray()[polls.size() / 2];
    return polls.stream()
        .filter(poll -> poll.latency() > slow)
        .mapToDouble(Poll::answered)
        .max()
        .orElse(0);
  }

  private DoubleStream latencies() {
    return polls.stream().mapToDouble(Poll::latency);
  }
}
