package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;

/** Compiles and runs, with assertions on, a block that is imports and then a method's body. */
final class JavaExample {
  private static final Pattern IMPORT = Pattern.compile("(?m)^import .*;");

  private JavaExample() {}

  static void run(String code, Path folder) throws Exception {
    // The wrapping stays on the first line, so that errors give the block's own line numbers.
    String source =
        "%s public class Block { public static void run() throws Exception { %s } }"
            .formatted(
                IMPORT
                    .matcher(code)
                    .results()
                    .map(MatchResult::group)
                    .collect(Collectors.joining()),
                IMPORT.matcher(code).replaceAll(""));
    String file = Files.writeString(folder.resolve("Block.java"), source).toString();
    String classes = System.getProperty("java.class.path");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, "-proc:none", "-encoding", "UTF-8", "-cp", classes, file);
    assertThat(status).as(errors.toString(UTF_8)).isZero();

    try (URLClassLoader loader =
        new URLClassLoader(
            new URL[] {folder.toUri().toURL()}, JavaExample.class.getClassLoader())) {
      loader.setDefaultAssertionStatus(true);
      loader.loadClass("Block").getMethod("run").invoke(null);
    }
  }
}
