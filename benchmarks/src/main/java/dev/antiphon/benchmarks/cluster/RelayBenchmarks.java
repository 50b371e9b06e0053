package dev.antiphon.benchmarks.cluster;

import dev.antiphon.benchmarks.cluster.LoopbackFederation.Users;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Times federations whose users only dial out. Each method hands its rows to a table. */
public final class RelayBenchmarks {
  private static final Duration EACH_WAY = Duration.ofMillis(100);
  private static final int CELLS = 10_000;
  private static final int CROWD = 200;
  private static final int CROWD_COLLUSION = 7;

  private RelayBenchmarks() {}

  /** Measures sums when every user is 100 ms from the server. */
  public static void latency(BiConsumer<String, String> row)
      throws IOException, InterruptedException {
    try (LoopbackFederation far = new LoopbackFederation(3, 2, "256m", Users.RELAYED, EACH_WAY)) {
      far.time(ClusterBenchmarks.sum("1"));
      row.accept(
          "A warm relayed sum at 100 ms each way, with noise made ahead; median of 5",
          seconds(median(far, 5, i -> ClusterBenchmarks.sum("1"))));
      row.accept(
          "The same when it runs the circuit; median of 3",
          seconds(median(far, 3, i -> ClusterBenchmarks.sum("1.0" + i + "1"))));
    }
  }

  /** Compares a large histogram through the relay with one over direct links. */
  public static void histogram(BiConsumer<String, String> row)
      throws IOException, InterruptedException {
    double direct = histogramSeconds(Users.DIRECT);
    double relayed = histogramSeconds(Users.RELAYED);
    row.accept(
        "A histogram of 10,000 cells, 3 users: direct, relayed; median of 3 after a first",
        String.format(
            Locale.ROOT,
            "%s, %s: %.2f times",
            seconds(direct),
            seconds(relayed),
            relayed / direct));
  }

  private static double histogramSeconds(Users kind) throws IOException, InterruptedException {
    Query query =
        Query.histogram(
                LoopbackFederation.COLUMN, IntStream.range(0, CELLS).asDoubleStream().toArray())
            .epsilon(Epsilon.of(1))
            .build();
    try (LoopbackFederation three = new LoopbackFederation(3, 2, "512m", kind, Duration.ZERO)) {
      three.time(query);
      return median(three, 3, i -> query);
    }
  }

  /** Measures sums among 200 users, who share this process. */
  public static void crowd(BiConsumer<String, String> row)
      throws IOException, InterruptedException {
    System.setProperty("org.slf4j.simpleLogger.log.dev.antiphon", "error");
    try (LoopbackFederation crowd =
        new LoopbackFederation(CROWD, CROWD_COLLUSION, "512m", Users.SHARED, Duration.ZERO)) {
      double first = crowd.time(ClusterBenchmarks.sum("1"));
      row.accept(
          "200 relayed users, collusion 7, the server in 512 MB: the first sum, the second",
          seconds(first) + ", " + seconds(crowd.time(ClusterBenchmarks.sum("1"))));
    }
  }

  private static double median(LoopbackFederation federation, int runs, IntFunction<Query> query) {
    return IntStream.range(0, runs)
        .mapToDouble(i -> federation.time(query.apply(i)))
        .sorted()
        .toArray()[runs / 2];
  }

  private static String seconds(double seconds) {
    return String.format(Locale.ROOT, "%.2f s", seconds);
  }
}
