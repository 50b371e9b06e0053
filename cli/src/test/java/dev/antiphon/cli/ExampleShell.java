package dev.antiphon.cli;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs the manual's scripts with bash, in a scratch folder that starts with a copy of {@code
 * config}. They stay on loopback: each example address becomes a free port, the JVM has no name
 * service, curl connects to loopback whatever it is told, and no other network tool is on the path.
 */
final class ExampleShell implements AutoCloseable {
  private static final List<String> TOOLS = List.of("cat", "cp", "mkdir");
  private static final List<String> OPTIONAL_TOOLS = List.of("curl", "sqlite3");
  private static final Pattern ADDRESS =
      Pattern.compile("([\\w.-]+\\.example\\.org|127\\.0\\.0\\.1):\\d+");
  private static final Pattern ANTIPHON =
      Pattern.compile("(?:^|[=;&|(] ?)(?:\\S*/)?(antiphon [^&|;<>]*)");
  private static final String PRELUDE =
      """
      set -eu -o pipefail
      [ ! -f variables ] || . ./variables
      stop() { MODE=stop antiphon "$@"; }
      curl() { command curl -q -sS --fail --noproxy '*' --connect-to ::127.0.0.1: "$@"; }
      """;

  private final Path folder;
  private final Path failed;
  private final Path bash = find("bash").orElseThrow();
  private final Map<String, String> environment;
  private final Map<String, String> addresses = new HashMap<>();
  private final Process commands;

  ExampleShell(Path root) throws IOException {
    folder = Files.createDirectory(root.resolve("work"));
    failed = root.resolve("failed");
    Path bin = Files.createDirectory(root.resolve("bin"));
    environment =
        Map.of(
            "PATH", bin.toString(),
            "HOME", folder.toString(),
            "FAILED", failed.toString(),
            "EXAMPLE_KEY", UUID.randomUUID().toString());
    try (Stream<Path> files = Files.walk(Example.ROOT.resolve("config"))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(Example.ROOT.relativize(file)));
      }
    }
    for (String tool : Stream.concat(TOOLS.stream(), OPTIONAL_TOOLS.stream()).toList()) {
      if (find(tool).isPresent()) {
        install(bin.resolve(tool), "exec '" + find(tool).get() + "' \"$@\"");
      }
    }

    ProcessBuilder jvm =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx1g",
            "-XX:+UseParallelGC",
            "-XX:FreqInlineSize=100",
            "-XX:InlineSmallCode=1000",
            "-XX:MaxInlineLevel=9",
            "-Djdk.net.hosts.file="
                + Files.writeString(root.resolve("hosts"), "127.0.0.1 localhost\n"),
            "-Djava.io.tmpdir=" + root,
            "-cp",
            System.getProperty("java.class.path"),
            ExampleCommands.class.getName());
    jvm.environment().putAll(environment);
    commands = jvm.directory(folder.toFile()).redirectError(root.resolve("log").toFile()).start();
    int port = Integer.parseInt(commands.inputReader().readLine());
    install(bin.resolve("antiphon"), ExampleCommands.client(port));
    install(folder.resolve("antiphon"), ExampleCommands.client(port));
  }

  /** Runs a script and its background jobs, all of which must succeed, and returns its output. */
  String run(String script) throws IOException, InterruptedException {
    for (String tool : OPTIONAL_TOOLS) {
      assumeTrue(
          !script.contains(tool + " ")
              || find(tool).isPresent()
              || Boolean.getBoolean("antiphon.requireTools"),
          tool + " is missing");
    }
    Files.writeString(failed, "");
    Script.Ended ended =
        Script.start(folder, environment, bash.toString(), "-c", PRELUDE + local(script) + "\nwait")
            .end();
    assertThat(Files.readString(failed)).as("the commands that failed").isEmpty();
    assertThat(ended.code()).as("the exit code of%n%s%n%s", script, ended.err()).isZero();
    return ended.out();
  }

  /** Gives each {@code antiphon} command in the text to the real parser, and runs nothing. */
  void parse(String text) throws IOException, InterruptedException {
    run(
        Example.lines(text).stream()
            .flatMap(line -> ANTIPHON.matcher(line).results())
            .map(command -> "MODE=parse " + command.group(1))
            .collect(Collectors.joining("\n")));
  }

  void append(String file, String text) throws IOException {
    Files.writeString(folder.resolve(file), local(text), CREATE, APPEND);
  }

  private void install(Path program, String script) throws IOException {
    Files.writeString(program, "#!" + bash + "\n" + script);
    assertThat(program.toFile().setExecutable(true)).isTrue();
  }

  private String local(String text) {
    return ADDRESS
        .matcher(text)
        .replaceAll(match -> addresses.computeIfAbsent(match.group(), unused -> freeAddress()));
  }

  private String freeAddress() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      String address = "127.0.0.1:" + socket.getLocalPort();
      return addresses.containsValue(address) ? freeAddress() : address;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Optional<Path> find(String tool) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(directory -> Path.of(directory, tool).toAbsolutePath())
        .filter(Files::isExecutable)
        .findFirst();
  }

  @Override
  public void close() {
    commands.destroyForcibly().onExit().join();
  }
}
