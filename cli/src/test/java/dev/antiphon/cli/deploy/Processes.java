package dev.antiphon.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.antiphon.node.deploy.FreezingParty;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** The parties of a test, each a JVM of its own with a log. */
final class Processes implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(5);

  private static final int KILLED = 128 + 9;

  private final Path root;
  private final Map<String, Process> latest = new HashMap<>();
  private final List<Process> all = new ArrayList<>();

  Processes(Path root) {
    this.root = root;
  }

  /** Runs {@code server} or {@code node} on a party's folder. */
  void start(Class<?> main, String party) throws IOException {
    start(main, party, party);
  }

  void start(Class<?> main, String party, String label) throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote",
                "-Djava.io.tmpdir=" + root,
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                party.equals("server") ? "server" : "node",
                root.resolve(party).toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(logFile(label).toFile()))
            .start();
    latest.put(label, process);
    all.add(process);
  }

  void setTrap(String party, FreezingParty.Moment moment) throws IOException {
    Files.createFile(root.resolve(party).resolve(moment.name()));
  }

  /** Sends SIGKILL once the party has reached its trap. */
  void killWhenFrozen(String party) throws Exception {
    Path frozen = root.resolve(party).resolve("frozen");
    eventually(() -> Files.deleteIfExists(frozen));
    kill(party);
  }

  void kill(String party) throws InterruptedException {
    latest.get(party).destroyForcibly();
    assertThat(exitCode(party)).isEqualTo(KILLED);
  }

  /** Sends SIGTERM, and returns the exit code. */
  int terminate(String party) throws InterruptedException {
    latest.get(party).destroy();
    return exitCode(party);
  }

  int exitCode(String label) throws InterruptedException {
    assertThat(latest.get(label).waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    return latest.get(label).exitValue();
  }

  String log(String label) throws IOException {
    return Files.readString(logFile(label));
  }

  String allLogs() throws IOException {
    StringBuilder logs = new StringBuilder();
    for (String label : latest.keySet()) {
      logs.append("== ").append(label).append('\n').append(log(label));
    }
    return logs.toString();
  }

  static void eventually(Callable<Boolean> condition) {
    await().atMost(PATIENCE).pollInterval(Duration.ofMillis(25)).until(condition);
  }

  private Path logFile(String label) {
    return root.resolve(label + ".log");
  }

  @Override
  public void close() {
    all.forEach(process -> process.destroyForcibly().onExit().join());
  }
}
