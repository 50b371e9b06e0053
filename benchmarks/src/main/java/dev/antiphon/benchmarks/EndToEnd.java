package dev.antiphon.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.benchmarks.cluster.ClusterBenchmarks;
import dev.antiphon.benchmarks.cluster.HistoryBenchmarks;
import dev.antiphon.benchmarks.cluster.ModeBenchmark;
import dev.antiphon.benchmarks.cluster.RelayBenchmarks;
import dev.antiphon.benchmarks.duckdb.DuckDbComparison;
import dev.antiphon.benchmarks.models.GlmComparison;
import dev.antiphon.benchmarks.stopwatch.StopwatchBenchmark;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Prints the end-to-end figures as the rows of a Markdown table. */
public final class EndToEnd {
  private static final String SUM = " --column income --min 0 --max 250000 --epsilon 1";
  private static final String README = "sum config/example.csv" + SUM;
  private static final int REPEATS = 5;

  private interface Group {
    void run() throws IOException, InterruptedException;
  }

  private final Path scratch;
  private final Map<String, Group> groups = new LinkedHashMap<>();

  private EndToEnd(Path scratch) {
    this.scratch = scratch;
    groups.put("start", this::start);
    groups.put("noise", this::noise);
    groups.put("gaussian", this::gaussian);
    groups.put("active", () -> ActiveSpeed.run(scratch, EndToEnd::row));
    groups.put("samples", this::samples);
    groups.put("vectors", this::vectors);
    groups.put("users", this::users);
    groups.put("file", this::file);
    groups.put("sources", this::sources);
    groups.put("sql", () -> SqlSpeed.run(scratch, EndToEnd::row));
    groups.put("duckdb", () -> DuckDbComparison.run(EndToEnd::row));
    groups.put("glm", () -> GlmComparison.run(EndToEnd::row));
    groups.put("stopwatch", () -> StopwatchBenchmark.run(EndToEnd::row));
    groups.put("cluster", this::cluster);
    groups.put("idle", this::idle);
    groups.put("settled", this::settled);
    groups.put("modes", () -> ModeBenchmark.run(EndToEnd::row));
    groups.put("tls", this::tls);
    groups.put("far", () -> RelayBenchmarks.latency(EndToEnd::row));
    groups.put("relay", () -> RelayBenchmarks.histogram(EndToEnd::row));
    groups.put("crowd", () -> RelayBenchmarks.crowd(EndToEnd::row));
    groups.put("history", () -> HistoryBenchmarks.run(scratch, EndToEnd::row));
    groups.put("simulator", this::simulator);
  }

  /** Runs the named groups, or all of them. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path scratch = Files.createTempDirectory("antiphon-benchmarks");
    try {
      Map<String, Group> groups = new EndToEnd(scratch).groups;
      Collection<String> chosen = args.length == 0 ? groups.keySet() : List.of(args);
      if (!groups.keySet().containsAll(chosen)) {
        throw new IllegalArgumentException("the groups are " + groups.keySet());
      }
      // The launcher builds now, and not in a timed run.
      Child.antiphon("", "--version");
      for (String name : chosen) {
        Objects.requireNonNull(groups.get(name)).run();
      }
    } finally {
      try (Stream<Path> files = Files.walk(scratch)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  private void sources() {
    row(
        "A node loads Parquet, 512m heap",
        Child.java("512m", SourceSpeed.FromParquet.class).output());
    row(
        "A node loads from PostgreSQL, 512m heap",
        System.getenv(SourceSpeed.POSTGRES_URL) == null
            ? "not run: it needs .ci/with-postgres"
            : Child.java("512m", SourceSpeed.FromPostgres.class).output());
  }

  private void start() {
    double[] times =
        DoubleStream.generate(() -> Child.antiphon("", README).seconds())
            .limit(REPEATS)
            .sorted()
            .toArray();
    row("A sum of config/example.csv, median of " + REPEATS, seconds(times[REPEATS / 2]));
  }

  private void noise() {
    drawNoise(2, 6_000_000, "512m");
    drawNoise(3, 2_000_000, "512m");
    drawNoise(8, 200_000, "512m");
  }

  private void gaussian() {
    drawNoise(3, 2_000_000, "512m");
    drawNoise(3, 500_000, "512m", " --delta 1e-6");
    row(
        "An L2 vector of 100,000 coordinates, 3 users, 512m heap",
        Child.java("512m", LongVector.UnderL2.class));
  }

  private void samples() {
    drawNoise(3, 100_000, "256m");
    drawNoise(3, 1_000_000, "256m");
  }

  private void drawNoise(int users, int samples, String heap) {
    drawNoise(users, samples, heap, "");
  }

  private void drawNoise(int users, int samples, String heap, String flags) {
    String command = "noise --epsilon 1 --sensitivity 1 --json --out PATH --users " + users + flags;
    JsonNode run =
        Child.antiphon(heap, command + " --samples " + samples, scratch.resolve("noise.csv"))
            .json();
    double seconds = run.path("seconds").asDouble();
    row(
        String.format(Locale.ROOT, "%,d samples, %d users, %s heap%s", samples, users, heap, flags),
        String.format(
            Locale.ROOT,
            "%s: %,.0f a second, %.1f million AND gates a second, %.1f kB a sample, %d rounds",
            seconds(seconds),
            samples / seconds,
            samples / seconds * run.path("andGates").asInt() / 1e6,
            run.path("bytes").asDouble() / samples / 1e3,
            run.path("rounds").asInt()));
  }

  private void vectors() {
    String histogram =
        "histogram config/example.csv --column income --bins 0,1,...,99999 --epsilon 1 --json";
    row("A histogram of 100,000 cells, 5 users, 1g heap", Child.antiphon("1g", histogram));
    row("1,000,000 coordinates, divisible, 10 users, 2g heap", Child.java("2g", LongVector.class));
  }

  private void users() throws IOException {
    Path rows = rows(10_000);
    for (int users : new int[] {1_000, 10_000}) {
      row(
          String.format(Locale.ROOT, "A sum among %,d users, collusion 7, 4g heap", users),
          Child.antiphon("4g", "sum PATH" + SUM + " --users " + users, rows));
    }
  }

  private void file() throws IOException {
    Path rows = rows(10_000_000);
    row("A sum of 10,000,000 rows, 256m heap", Child.antiphon("256m", "sum PATH" + SUM, rows));
  }

  private void cluster() throws IOException, InterruptedException {
    ClusterBenchmarks.Queries queries = ClusterBenchmarks.queries();
    row("5 user processes: until all have joined", seconds(queries.startSeconds()));
    row("The first query", seconds(queries.firstSeconds()));
    row("The second query, which runs the circuit", seconds(queries.secondSeconds()));
    row("A warm query that runs the circuit, median", millis(queries.circuitSeconds()));
    row(
        "Queries 101 to 500 with noise made ahead: median, 95th percentile",
        millis(queries.aheadSeconds()) + ", " + millis(queries.aheadP95Seconds()));
    row(
        "The largest live heap after 100 and after 500",
        String.format(
            Locale.ROOT,
            "%.1f MB, %.1f MB",
            queries.heapBeforeMegabytes(),
            queries.heapAfterMegabytes()));
    row("The next query after a user is killed", seconds(ClusterBenchmarks.secondsAfterAKill()));
  }

  private void idle() throws IOException, InterruptedException {
    row(
        "5 user processes: the first query after 30 idle seconds",
        millis(ClusterBenchmarks.secondsAfterIdling()));
  }

  private void settled() throws IOException, InterruptedException {
    for (int users : new int[] {3, 5}) {
      row(
          "Queries 1,501 to 1,700 with noise made ahead, " + users + " user processes, median",
          millis(ClusterBenchmarks.settledSeconds(users)));
    }
  }

  private void tls() throws IOException, InterruptedException {
    ClusterBenchmarks.Throughput rates = ClusterBenchmarks.throughput();
    row(
        "Samples a second, 3 user processes: from cold, and the last histogram alone",
        String.format(Locale.ROOT, "%,.0f, %,.0f", rates.overall(), rates.last()));
  }

  private void simulator() throws IOException {
    Path out = scratch.resolve("results");
    Path thousand =
        Files.writeString(
            scratch.resolve("thousand.conf"),
            """
            engine = protocol
            measure = rounds
            mechanisms = ring
            users = 1000
            collusion = 7
            epsilon = 1
            samples = 1
            """);
    Path figure = Path.of("config", "experiments", "paper-figure-1.conf");
    row("paper-figure-1, 1g heap", Child.antiphon("1g", "simulate PATH --out PATH", figure, out));
    row(
        "A simulated round of 1,000 users, collusion 7, 1g heap",
        Child.antiphon("1g", "simulate PATH --out PATH", thousand, out));
  }

  private Path rows(int count) throws IOException {
    Path file = scratch.resolve("rows.csv");
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("age,region,income\n");
      for (long i = 0; i < count; i++) {
        out.write(18 + i % 70 + ",north," + i * 7919 % 200_000 + "." + (10 + i % 90) + "\n");
      }
    }
    return file;
  }

  private static String seconds(double seconds) {
    return String.format(Locale.ROOT, "%.1f s", seconds);
  }

  private static String millis(double seconds) {
    return String.format(Locale.ROOT, "%.0f ms", 1000 * seconds);
  }

  private static void row(String what, Child child) {
    row(what, seconds(child.seconds()));
  }

  private static void row(String what, String figure) {
    System.out.println("| " + what + " | " + figure + " |");
  }
}
