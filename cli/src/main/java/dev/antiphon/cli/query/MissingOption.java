package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Missing;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag for gaps in number columns. */
final class MissingOption {
  @Option(
      names = "--missing",
      paramLabel = "NUMBER|skip",
      description = "Read an empty or NA cell as this number, or skip it. Default: refuse it.")
  @Nullable String text;

  Missing missing() {
    String given = text;
    return given == null ? Missing.refuse() : Flags.blame("--missing", () -> Missing.parse(given));
  }
}
