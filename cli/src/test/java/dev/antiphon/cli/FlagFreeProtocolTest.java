package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.LiteralTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreeScanner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The protocol's messages also reach clients that have no flags. {@link FlagHints} adds those. */
class FlagFreeProtocolTest {
  private static final Predicate<String> NAMES_A_FLAG =
      Pattern.compile("(?<![\\w-])--[a-z]").asPredicate();

  @Test
  void noStringOfTheProtocolNamesAFlag() throws IOException {
    List<String> strings = strings(Path.of("../protocol/src/main/java"));

    assertThat(strings).hasSizeGreaterThan(500);
    assertThat(strings.stream().filter(NAMES_A_FLAG)).isEmpty();
  }

  @Test
  void catchesAPlantedFault(@TempDir Path root) throws IOException {
    Files.writeString(
        root.resolve("Planted.java"),
        """
        class Planted {
          // A comment may say "--keys".
          String[] harmless = {"--", "x--y", "1 -- a comment in SQL"};
          String plain = '"' + "give --bounds";
          String block = \"""
              use "--exact-case" here\""";
        }
        """);

    assertThat(strings(root).stream().filter(NAMES_A_FLAG))
        .containsExactly("give --bounds", "use \"--exact-case\" here");
  }

  private static List<String> strings(Path root) throws IOException {
    List<String> strings = new ArrayList<>();
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    try (Stream<Path> paths = Files.walk(root);
        StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
      Iterable<? extends JavaFileObject> sources =
          files.getJavaFileObjectsFromPaths(
              paths.filter(path -> path.toString().endsWith(".java")).toList());
      JavacTask task = (JavacTask) compiler.getTask(null, files, null, null, null, sources);
      new TreeScanner<Void, Void>() {
        @Override
        public Void visitLiteral(LiteralTree literal, Void unused) {
          if (literal.getValue() instanceof String string) {
            strings.add(string);
          }
          return null;
        }
      }.scan(task.parse(), null);
    }
    return strings;
  }
}
