package dev.antiphon.cli.deploy;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command that works on one folder. */
abstract class FolderCommand {
  @Parameters(index = "0", paramLabel = "DIR", description = "The folder.")
  Path folder = Path.of("");

  @Spec @Nullable CommandSpec spec;

  final PrintWriter out() {
    return Objects.requireNonNull(spec).commandLine().getOut();
  }

  static BigDecimal number(String flag, String text) {
    try {
      return new BigDecimal(text);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(flag + " must be a number, not '" + text + "'", e);
    }
  }
}
