package dev.antiphon.benchmarks.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.Role;
import dev.antiphon.node.config.Trial;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Submission;
import dev.antiphon.node.http.UnreachableException;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A trial federation of real processes, at the default settings. */
public final class LoopbackFederation implements AutoCloseable {
  static final String COLUMN = "v";

  private static final int ROWS = 1000;
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration QUIET = Duration.ofSeconds(3);
  private static final int QUIET_TRIES = 30;
  private static final double IDLE_CORES = 0.2;

  /** How the users run. */
  enum Users {
    /** Each is a process that listens. */
    DIRECT,
    /** Each is a process that only dials out. */
    RELAYED,
    /** They only dial out, and all run in this process. */
    SHARED
  }

  /** Gives the users their rows and policies, before any party starts. */
  public interface Furnisher {
    void furnish(List<UserFolder> users) throws IOException;
  }

  /** A release of every live user, and the seconds from sending its query over HTTP. */
  public record Timed(Release release, double seconds) {}

  private final Path root;
  private final List<UserFolder> folders = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();
  private @Nullable DelayedPort delayed;
  private final List<Process> processes = new ArrayList<>();
  private final ApiClient client;
  private int users;

  /** Starts users who listen, at collusion n-1. */
  LoopbackFederation(int users, String heap) throws IOException, InterruptedException {
    this(users, users - 1, heap, Users.DIRECT, Duration.ZERO);
  }

  /** Starts users who listen, at collusion n-1, on tables of the caller's. */
  public LoopbackFederation(int users, String heap, Furnisher tables)
      throws IOException, InterruptedException {
    this(users, users - 1, heap, Users.DIRECT, Duration.ZERO, tables);
  }

  /** Returns when every user has joined. The delay is that of the way to the server, and back. */
  LoopbackFederation(int users, int collusion, String heap, Users kind, Duration delay)
      throws IOException, InterruptedException {
    this(users, collusion, heap, kind, delay, unchanged -> {});
  }

  private LoopbackFederation(
      int users, int collusion, String heap, Users kind, Duration delay, Furnisher tables)
      throws IOException, InterruptedException {
    this.users = users;
    root = Files.createTempDirectory("antiphon-cluster");
    boolean started = false;
    try {
      Path data = root.resolve("rows.csv");
      Files.write(
          data,
          Stream.concat(Stream.of(COLUMN), IntStream.range(0, ROWS).mapToObj(Integer::toString))
              .toList());
      DataFile file = DataFile.of(data, FileSettings.defaults());
      BigDecimal budget = new BigDecimal(1_000_000);
      List<Card> cards =
          Trial.create(root, users, collusion, file, budget, "", kind != Users.DIRECT).cards();
      for (Card card : cards) {
        if (card.role() == Role.USER) {
          folders.add(new UserFolder(root.resolve(card.name())));
        }
      }
      tables.furnish(folders());
      if (!delay.isZero()) {
        delay(cards.get(0), delay);
      }
      for (Card card : cards) {
        if (kind == Users.SHARED && card.role() == Role.USER) {
          nodes.add(Node.start(root.resolve(card.name())));
        } else {
          start(card, heap);
        }
      }
      client = ApiClient.of(root.resolve("server"));
      awaitUsers(kind);
      started = true;
    } finally {
      if (!started) {
        close();
      }
    }
  }

  private void delay(Card server, Duration delay) throws IOException {
    int inside;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      inside = free.getLocalPort();
    }
    Files.writeString(
        root.resolve("server/server.conf"),
        "network.bind = \"127.0.0.1:" + inside + "\"\n",
        StandardOpenOption.APPEND);
    String address = server.address();
    delayed =
        new DelayedPort(
            Integer.parseInt(address.substring(address.indexOf(':') + 1)), inside, delay);
  }

  private void start(Card card, String heap) throws IOException {
    String command = card.role() == Role.SERVER ? "server" : "node";
    ProcessBuilder party =
        ReleaseLauncher.antiphon(command, root.resolve(card.name()).toString())
            .redirectErrorStream(true)
            .redirectOutput(root.resolve(card.name() + ".log").toFile());
    party.environment().put("JAVA_OPTS", "-Xmx" + heap + " -Djava.io.tmpdir=" + root);
    processes.add(party.start());
  }

  /** Users who listen reach the relay first, and are still starting until they join the cluster. */
  private void awaitUsers(Users kind) throws IOException, InterruptedException {
    String formed = kind == Users.DIRECT ? "joined the cluster (" + users + " of " : "";
    long began = System.nanoTime();
    while (present() < users || !Files.readString(root.resolve("server.log")).contains(formed)) {
      if (System.nanoTime() - began > PATIENCE.toNanos()) {
        throw new IllegalStateException("only " + present() + " of " + users + " users joined");
      }
      Thread.sleep(100);
    }
  }

  private int present() {
    try {
      return client.status().present().size();
    } catch (UnreachableException starting) {
      return 0;
    }
  }

  /** Returns the seconds from sending a query over HTTP to holding a release of every live user. */
  double time(Query query) {
    return time(Submission.of(query));
  }

  double time(Submission submission) {
    return ask(submission).seconds();
  }

  /** Runs a round, which must end in a release of every live user. */
  public Timed ask(Submission submission) {
    long began = System.nanoTime();
    Outcome outcome = client.query(submission, PATIENCE);
    double seconds = (double) (System.nanoTime() - began) / 1e9;
    if (!(outcome instanceof Outcome.Released released)) {
      throw new IllegalStateException("the round did not end in a release: " + outcome);
    }
    if (released.release().participants().size() != users) {
      throw new IllegalStateException("the round lost " + released.release().absent());
    }
    return new Timed(released.release(), seconds);
  }

  public List<UserFolder> folders() {
    return List.copyOf(folders);
  }

  /**
   * Waits up to 90 s for the parties to be idle, and returns the cores that they then use together.
   * They rehearse after a start, and make noise ahead a second or two after a release.
   */
  public double awaitIdle() throws InterruptedException {
    double cores = Double.POSITIVE_INFINITY;
    for (int tries = 0; tries < QUIET_TRIES && cores > IDLE_CORES; tries++) {
      Duration before = processorTime();
      Thread.sleep(QUIET.toMillis());
      cores = (double) processorTime().minus(before).toMillis() / (double) QUIET.toMillis();
    }
    return cores;
  }

  private Duration processorTime() {
    return processes.stream()
        .map(party -> party.info().totalCpuDuration().orElseThrow())
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** Sends SIGKILL to the first user that is left, who is always a contributor. */
  void killAUser() {
    processes.remove(1).destroyForcibly().onExit().join();
    users--;
  }

  /** Returns the largest heap of any party after a full collection, in bytes. */
  long largestLiveHeap() throws IOException {
    long largest = 0;
    for (Process party : processes) {
      Process jcmd =
          new ProcessBuilder(tool("jcmd"), Long.toString(party.pid()), "GC.class_histogram")
              .start();
      String histogram = new String(jcmd.getInputStream().readAllBytes(), UTF_8).strip();
      largest =
          Math.max(largest, Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1)));
    }
    return largest;
  }

  private static String tool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  @Override
  public void close() throws IOException {
    nodes.forEach(Node::close);
    processes.forEach(process -> process.destroyForcibly().onExit().join());
    if (delayed != null) {
      delayed.close();
    }
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
