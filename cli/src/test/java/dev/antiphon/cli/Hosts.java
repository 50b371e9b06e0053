package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Hosts on one bridge, each a network namespace. They have no route to anything else and no name
 * service, and the machine's own network is not touched.
 */
final class Hosts implements AutoCloseable {
  private final Path folder;
  private final List<String> names;
  private final String prefix = "antiphon-" + ProcessHandle.current().pid() + "-";
  private final Map<String, Script> services = new HashMap<>();
  private final List<Script> started = new ArrayList<>();
  private final Map<String, String> environment = new HashMap<>();

  Hosts(Path folder, String... names) throws IOException {
    this.folder = folder;
    this.names = List.of(names);
    Path jar = Path.of("target/antiphon.jar");
    environment.put("ANTIPHON_JAR", jar.toAbsolutePath().toString());
    environment.put("ANTIPHON_SHARE_CLASSES", "no");
    environment.put(
        "PATH", Path.of("src/main/dist/bin").toAbsolutePath() + ":" + System.getenv("PATH"));
    Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 localhost\n");
    environment.put("JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=" + hosts);
    for (String variable : List.of("https_proxy", "HTTPS_PROXY", "no_proxy", "NO_PROXY")) {
      environment.put(variable, "");
    }
  }

  void connect() throws Exception {
    String wire = prefix + "wire";
    StringBuilder script = new StringBuilder();
    script.append(
        "ip netns add %1$s; ip -n %1$s link add name br0 up type bridge\n".formatted(wire));
    for (String name : names) {
      script.append(
          """
          ip netns add %1$s
          ip -n %2$s link add name %3$s up master br0 type veth peer name eth0 netns %1$s
          ip -n %1$s address add %4$s/24 dev eth0
          ip -n %1$s link set dev eth0 up
          ip -n %1$s link set dev lo up
          """
              .formatted(prefix + name, wire, "to-" + name, address(name)));
    }
    succeeded(Script.start(folder, Map.of(), "sh", "-ec", script.toString()).end());
  }

  String address(String host) {
    return "10.77.0." + (1 + names.indexOf(host));
  }

  /** Runs a script on a host, or on the bridge's {@code wire}. Its mounts are its own. */
  Script.Ended attempt(String host, String script) throws Exception {
    return begin(host, script).end();
  }

  /** Runs a script that must succeed, and returns its output. */
  String run(String host, String script) throws Exception {
    return succeeded(attempt(host, script));
  }

  Script begin(String host, String script) throws IOException {
    Script begun =
        Script.start(
            folder, environment, "ip", "netns", "exec", prefix + host, "sh", "-ec", script);
    started.add(begun);
    return begun;
  }

  /** Starts the host's one service, whose script ends in {@code exec}. */
  void serve(String host, String script) throws IOException {
    services.put(host, begin(host, script));
  }

  Process service(String host) {
    return services.get(host).process();
  }

  String log(String host) throws IOException {
    return Files.readString(services.get(host).err());
  }

  private static String succeeded(Script.Ended ended) {
    assertThat(ended.code()).as(ended.out() + ended.err()).isZero();
    return ended.out();
  }

  @Override
  public void close() throws IOException, InterruptedException {
    started.forEach(script -> script.process().destroyForcibly().onExit().join());
    String all = "wire " + String.join(" ", names);
    String script = "for name in %s; do ip netns delete %s$name; done".formatted(all, prefix);
    Script.start(folder, Map.of(), "sh", "-c", script).end();
  }
}
