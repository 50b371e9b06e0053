package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A top-level class name means one thing in the whole project, its tests included. */
class ClassNamesTest {
  @Test
  void noNameIsUsedTwice() throws IOException {
    List<String> names = names(Path.of(".."));

    assertThat(names).contains("Query.java", "EndToEnd.java", "ClassNamesTest.java");
    assertThat(doubled(names)).isEmpty();
  }

  @Test
  void catchesAPlantedFault(@TempDir Path root) throws IOException {
    for (String folder : List.of("one/src/main/java/a", "two/src/test/java/b")) {
      Files.createFile(Files.createDirectories(root.resolve(folder)).resolve("Twin.java"));
    }

    assertThat(doubled(names(root))).containsExactly("Twin.java");
  }

  private static Stream<String> doubled(List<String> names) {
    return names.stream().filter(name -> Collections.frequency(names, name) > 1).distinct();
  }

  private static List<String> names(Path root) throws IOException {
    List<String> names = new ArrayList<>();
    try (Stream<Path> modules = Files.list(root)) {
      for (Path source : modules.map(m -> m.resolve("src")).filter(Files::isDirectory).toList()) {
        try (Stream<Path> files = Files.walk(source)) {
          files
              .map(file -> file.getFileName().toString())
              .filter(name -> name.matches("[A-Z]\\w*\\.java"))
              .forEach(names::add);
        }
      }
    }
    return names;
  }
}
