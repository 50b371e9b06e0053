package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs, with assertions on, every Java block in the README and the manual. A block is
 * the body of a method, after any imports of its own; the public packages are imported for it.
 */
class DocExamplesTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern BLOCK = Pattern.compile("(?ms)^ *```java\\R(.*?)^ *```");
  private static final Pattern IMPORT = Pattern.compile("(?m)^ *import .*;");
  private static final List<String> JDK_PACKAGES =
      List.of("java.math", "java.nio.file", "java.time", "java.util");

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> everyExampleRuns() throws IOException {
    List<Example> examples = examples();
    assertThat(examples).isNotEmpty();
    compile(examples);
    return examples.stream()
        .map(example -> DynamicTest.dynamicTest(example.name, () -> run(example)));
  }

  private static List<Example> examples() throws IOException {
    List<Example> examples = new ArrayList<>();
    for (Path page :
        Stream.concat(
                files(ROOT, 1, ".md").stream(), files(ROOT.resolve("docs"), 1, ".md").stream())
            .toList()) {
      String text = Files.readString(page);
      for (Matcher block = BLOCK.matcher(text); block.find(); ) {
        long line = text.substring(0, block.start(1)).lines().count();
        examples.add(
            new Example(
                page.getFileName().toString().replaceAll("\\W", "_") + "_line_" + line,
                block.group(1)));
      }
    }
    return examples;
  }

  private void compile(List<Example> examples) throws IOException {
    String imports =
        Stream.concat(JDK_PACKAGES.stream(), publicPackages())
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining());
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-proc:none", "-encoding", "UTF-8", "-cp", System.getProperty("java.class.path")));
    for (Example example : examples) {
      // The wrapping stays on the first line, so that errors give the block's own line numbers.
      String source =
          "%s%s public class %s { public static void run() throws Exception { %s } }"
              .formatted(
                  imports,
                  IMPORT
                      .matcher(example.code)
                      .results()
                      .map(MatchResult::group)
                      .collect(Collectors.joining()),
                  example.name,
                  IMPORT.matcher(example.code).replaceAll(""));
      arguments.add(Files.writeString(folder.resolve(example.name + ".java"), source).toString());
    }
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, arguments.toArray(String[]::new));
    assertThat(code).as(errors.toString(UTF_8)).isZero();
  }

  private void run(Example example) throws Exception {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      loader.setDefaultAssertionStatus(true);
      loader.loadClass(example.name).getMethod("run").invoke(null);
    }
  }

  private static Stream<String> publicPackages() throws IOException {
    List<String> names = new ArrayList<>();
    for (String module : List.of("protocol", "node", "simulator")) {
      Path sources = ROOT.resolve(module).resolve("src/main/java");
      for (Path info : files(sources, Integer.MAX_VALUE, "package-info.java")) {
        names.add(sources.relativize(info.getParent()).toString().replace(File.separatorChar, '.'));
      }
    }
    return names.stream().filter(name -> !name.contains(".internal"));
  }

  private static List<Path> files(Path folder, int depth, String ending) throws IOException {
    try (Stream<Path> paths = Files.exists(folder) ? Files.walk(folder, depth) : Stream.empty()) {
      return paths.filter(path -> path.toString().endsWith(ending)).sorted().toList();
    }
  }

  private record Example(String name, String code) {}
}
