package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The checkout's launcher, with a Maven that copies one source file and a Java that prints it. */
@DisabledOnOs(OS.WINDOWS)
class LauncherIT {
  private static final String MAVEN =
      """
      #!/bin/sh
      echo built >>"$JAVA_HOME/builds"
      echo chatter
      ! grep broken cli/src/main/source && mkdir cli/target && cp cli/src/main/source cli/target/antiphon.jar
      """;

  /** It prints its pid, its arguments and, once standard input ends if it is a node, its jar. */
  private static final String JAVA =
      """
      #!/bin/sh
      printf '[%s]' $$ "$@"
      while [ "$1" != -jar ]; do shift; done
      [ "${3:-}" != node ] || read -r line
      cat "$2"
      """;

  @TempDir Path folder;

  private final Map<String, String> environment = new HashMap<>();
  private Path source;
  private Path link;

  @BeforeEach
  void layOutACheckout() throws IOException {
    Path checkout = folder.resolve("my checkout (2)");
    for (String script : List.of("antiphon", "cli/src/main/dist/bin/antiphon")) {
      Files.createDirectories(checkout.resolve(script).getParent());
      Files.copy(
          Path.of("..", script), checkout.resolve(script), StandardCopyOption.COPY_ATTRIBUTES);
    }
    source = Files.writeString(checkout.resolve("cli/src/main/source"), "first");
    link = Files.createSymbolicLink(folder.resolve("link"), checkout.resolve("antiphon"));
    Path tools = Files.createDirectories(folder.resolve("my tools/bin"));
    for (Map.Entry<String, String> tool : Map.of("mvn", MAVEN, "java", JAVA).entrySet()) {
      Files.setPosixFilePermissions(
          Files.writeString(tools.resolve(tool.getKey()), tool.getValue()),
          PosixFilePermissions.fromString("rwx------"));
    }
    Files.writeString(tools.resolveSibling("release"), "JAVA_VERSION=\"17.0.1\"\n");
    environment.put("PATH", tools + ":" + System.getenv("PATH"));
    environment.put("JAVA_HOME", tools.getParent().toString());
    environment.put("ANTIPHON_SHARE_CLASSES", "no");
  }

  private Script start(String argument) throws IOException {
    return Script.start(folder, environment, link.toString(), argument);
  }

  private List<String> builds() throws IOException {
    return Files.readAllLines(folder.resolve("my tools/builds"));
  }

  @Test
  void buildsOnceAndBecomesTheJvm() throws Exception {
    environment.put("JAVA_OPTS", "-Xmx64m -XX:+UseSerialGC");
    Script.Ended first = start("a * 'b'").end();
    assertThat(first.err()).contains("building");
    assertThat(first.out())
        .startsWith("[" + first.pid() + "]")
        .contains("[-Xmx64m][-XX:+UseSerialGC]")
        .doesNotContain("ParallelGC")
        .endsWith("[a * 'b']first");
    assertThat(start("again").end().err()).isEmpty();
    assertThat(builds()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"})
  void aCollectorFromAnyVariableStands(String variable) throws Exception {
    assertThat(start("sum").end().out()).contains("SerialGC");
    environment.put(variable, "-XX:+UseG1GC");
    assertThat(start("sum").end().out()).doesNotContain("SerialGC").endsWith("first");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.8.0_402", "11.0.22", "16"})
  void anOldJavaIsNamedBeforeAnythingIsBuilt(String version) throws Exception {
    Path release = folder.resolve("my tools/release");
    Files.writeString(release, "IMPLEMENTOR=\"x\"\nJAVA_VERSION=\"" + version + "\"\n");
    assertThat(start("sum").end().err()).contains("Java 17 or later", "is version " + version);

    Files.delete(release);
    Files.writeString(
        folder.resolve("my tools/bin/java"),
        "#!/bin/sh\necho 'openjdk version \"" + version + "\" 2024-01-16' >&2");
    Script.Ended ended = start("sum").end();
    assertThat(ended.code()).isOne();
    assertThat(ended.err()).contains("is version " + version).doesNotContain("building");
  }

  @Test
  void severalMayStartAtOnce() throws Exception {
    for (Script script : List.of(start("1"), start("2"), start("3"))) {
      assertThat(script.end().out()).endsWith("first");
    }
  }

  @Test
  void aChangeIsBuiltWithoutTouchingARunningNode() throws Exception {
    Script node = start("node");
    try {
      while (Files.size(node.out()) == 0 && node.process().isAlive()) {
        Thread.sleep(10);
      }
      Files.writeString(source, "second");
      assertThat(start("sum").end().out()).endsWith("second");
    } finally {
      node.process().getOutputStream().close();
    }
    assertThat(node.end().out()).endsWith("first");
  }

  @Test
  void aFailedBuildIsShownAndNoStaleJarRuns() throws Exception {
    start("sum").end();
    Files.writeString(source, "broken");
    Script.Ended failed = start("sum").end();
    assertThat(failed.code()).isEqualTo(1);
    assertThat(failed.out()).isEmpty();
    assertThat(failed.err()).contains("chatter", "the build failed");
  }
}
