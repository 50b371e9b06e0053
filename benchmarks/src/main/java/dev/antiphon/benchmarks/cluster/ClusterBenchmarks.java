package dev.antiphon.benchmarks.cluster;

import dev.antiphon.node.Federation;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Times real processes that talk over TLS and write to SQLite. Every time runs from sending a query
 * over HTTP to holding its release.
 */
public final class ClusterBenchmarks {
  private static final int IDLE_MILLIS = 30_000;
  private static final int WARM_UP = 100;
  private static final int IN_A_ROW = 500;
  private static final int FRESH_PLANS = 11;
  private static final int CELLS = 100_000;
  private static final double LEAST_SECONDS = 10;
  private static final int LEAST_ROUNDS = 4;
  private static final double MEGABYTE = 1 << 20;

  /**
   * Sums on 5 user processes, each party in a 256 MB heap.
   *
   * @param startSeconds from making the folders until every user has joined the cluster
   * @param firstSeconds the very first query, with cold JVMs and the base OTs
   * @param secondSeconds the one after it, under a new plan, so that it runs the circuit
   * @param circuitSeconds the median of later queries that each run the circuit
   * @param aheadSeconds the median of the last 400 of 500 in a row under one plan, nearly all with
   *     noise made ahead
   * @param aheadP95Seconds their 95th percentile
   * @param heapBeforeMegabytes the largest live heap of a party after the first 100
   * @param heapAfterMegabytes and after all 500
   */
  public record Queries(
      double startSeconds,
      double firstSeconds,
      double secondSeconds,
      double circuitSeconds,
      double aheadSeconds,
      double aheadP95Seconds,
      double heapBeforeMegabytes,
      double heapAfterMegabytes) {}

  /**
   * Joint samples a second among 3 user processes, as the cells of histograms at epsilon 1 a cell.
   *
   * @param first the first histogram, with cold JVMs and the base OTs
   * @param overall at least 4 histograms and 10 s, that one included
   * @param last the last of them
   */
  public record Throughput(double first, double overall, double last) {}

  private ClusterBenchmarks() {}

  /** Measures latency and memory. It needs the JDK's {@code jcmd}. */
  public static Queries queries() throws IOException, InterruptedException {
    long began = System.nanoTime();
    try (LoopbackFederation federation = new LoopbackFederation(5, "256m")) {
      double start = (double) (System.nanoTime() - began) / 1e9;
      double first = federation.time(sum("1"));
      double second = federation.time(sum("1.5"));
      repeat(federation, WARM_UP);
      double before = (double) federation.largestLiveHeap() / MEGABYTE;
      double[] ahead = repeat(federation, IN_A_ROW - WARM_UP);
      double after = (double) federation.largestLiveHeap() / MEGABYTE;
      double[] circuit =
          IntStream.rangeClosed(1, FRESH_PLANS)
              .mapToDouble(plan -> federation.time(sum("1.00" + plan + "1")))
              .sorted()
              .toArray();
      return new Queries(
          start,
          first,
          second,
          circuit[FRESH_PLANS / 2],
          ahead[ahead.length / 2],
          ahead[ahead.length * 95 / 100],
          before,
          after);
    }
  }

  /** Returns the seconds of the first query among 5 users who have been idle for 30 s. */
  public static double secondsAfterIdling() throws IOException, InterruptedException {
    warmTheClient();
    try (LoopbackFederation federation = new LoopbackFederation(5, "256m")) {
      Thread.sleep(IDLE_MILLIS);
      return federation.time(sum("1"));
    }
  }

  /** Returns the median seconds of 200 queries with noise made ahead, after 1,500 others. */
  public static double settledSeconds(int users) throws IOException, InterruptedException {
    try (LoopbackFederation federation = new LoopbackFederation(users, "256m")) {
      repeat(federation, 1500);
      return repeat(federation, 200)[100];
    }
  }

  /** Returns the seconds of a query that is sent straight after one of 3 users gets SIGKILL. */
  public static double secondsAfterAKill() throws IOException, InterruptedException {
    try (LoopbackFederation federation = new LoopbackFederation(3, "256m")) {
      federation.time(sum("1"));
      federation.killAUser();
      return federation.time(sum("1"));
    }
  }

  /** Measures the rate of joint sampling. */
  public static Throughput throughput() throws IOException, InterruptedException {
    // The edges make one bin fewer than their number, and the rest of the rows go to one more cell.
    Query histogram =
        Query.histogram(
                LoopbackFederation.COLUMN, IntStream.range(0, CELLS).asDoubleStream().toArray())
            .epsilon(Epsilon.of(2))
            .build();
    double cells = histogram.statistic().dimension();
    try (LoopbackFederation federation = new LoopbackFederation(3, "512m")) {
      double first = federation.time(histogram);
      double last = first;
      double total = first;
      int rounds = 1;
      for (; total < LEAST_SECONDS || rounds < LEAST_ROUNDS; rounds++) {
        last = federation.time(histogram);
        total += last;
      }
      return new Throughput(cells / first, rounds * cells / total, cells / last);
    }
  }

  /** The first query and release that a JVM reads are slow, and that time is not the nodes'. */
  private static void warmTheClient() {
    UserData rows = UserData.of(LoopbackFederation.COLUMN, 1);
    try (Federation embedded = Federation.start(List.of(rows, rows))) {
      Release release = embedded.run(Query.fromJson(sum("1").toJson()));
      Objects.requireNonNull(Release.fromJson(release.toJson()));
    }
  }

  private static double[] repeat(LoopbackFederation federation, int times) {
    double[] seconds = new double[times];
    Arrays.setAll(seconds, i -> federation.time(sum("1")));
    Arrays.sort(seconds);
    return seconds;
  }

  static Query sum(String epsilon) {
    return Query.sum(LoopbackFederation.COLUMN, Bounds.of(0, 1000))
        .epsilon(Epsilon.of(epsilon))
        .build();
  }
}
