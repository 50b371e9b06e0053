package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked away from the checkout. */
@DisabledOnOs(OS.WINDOWS)
class ArchiveIT {
  private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));

  @TempDir static Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    Path home = Files.createDirectory(folder.resolve("tools"));
    Script.Ended tar =
        Script.start(
                home,
                Map.of(),
                "tar",
                "--strip-components=1",
                "-xf",
                System.getProperty("antiphon.archive"))
            .end();
    assertThat(tar.code()).as(tar.err()).isZero();
    Files.createSymbolicLink(folder.resolve("antiphon"), home.resolve("bin/antiphon"));
    Files.writeString(folder.resolve("rows.csv"), "größe\n1\n2\n4\n");
  }

  @Test
  void sumsSilentlyWithSharedClasses() throws Exception {
    assertSums(
        Map.of(
            "JAVA_HOME",
            JAVA_HOME.toString(),
            "XDG_CACHE_HOME",
            folder.resolve("my cache").toString(),
            "JAVA_OPTS",
            "-Xlog:class+load:file=classes.log",
            "LC_ALL",
            "C"));
    assertThat(Files.readAllLines(folder.resolve("classes.log")))
        .filteredOn(line -> line.contains(".Ed25519 "))
        .singleElement()
        .asString()
        .contains("shared objects file");
  }

  @Test
  void sumsSilentlyOnJava25() throws Exception {
    Optional<Path> java25;
    try (Stream<Path> installed = Files.list(JAVA_HOME.getParent())) {
      java25 =
          installed
              .filter(
                  home ->
                      home.getFileName().toString().matches(".*\\D25(\\D.*)?")
                          && Files.isExecutable(home.resolve("bin/java")))
              .findAny();
    }
    assumeTrue(java25.isPresent(), "Java 25 is not installed beside this Java");
    assertSums(Map.of("JAVA_HOME", java25.get().toString(), "ANTIPHON_SHARE_CLASSES", "no"));
  }

  @Test
  void completesFlags() throws Exception {
    String tab =
        ". tools/completion/antiphon.bash; COMP_WORDS=(antiphon sum --colu); COMP_CWORD=2; COMP_LINE='antiphon sum --colu'; _complete_antiphon; echo \"${COMPREPLY[@]}\"";
    assertThat(Script.start(folder, Map.of(), "bash", "-c", tab).end().out())
        .isEqualTo("--column\n");
  }

  /** At epsilon 30, the noise exceeds 1 with probability under e^-30 / gamma, or 1e-8. */
  private static void assertSums(Map<String, String> environment)
      throws IOException, InterruptedException {
    // The shell writes the name's UTF-8 bytes, whatever the locale of this JVM.
    String command =
        "exec ./antiphon sum rows.csv --column \"$(printf 'gr\\303\\266\\303\\237e')\" --min 0 --max 4 --epsilon 30 --users 2 --json";
    Script.Ended sum = Script.start(folder, environment, "sh", "-c", command).end();
    assertThat(sum.err()).isEmpty();
    assertThat(sum.code()).isZero();
    assertThat(new ObjectMapper().readTree(sum.out()).get("estimate").asDouble())
        .isBetween(6.0, 8.0);
  }
}
