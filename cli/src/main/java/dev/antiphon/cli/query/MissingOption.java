package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Missing;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag for gaps. */
final class MissingOption {
  @Option(
      names = "--missing",
      paramLabel = "NUMBER|skip",
      description = "Read an empty or NA cell as this number, or skip it. Default: refuse it.")
  @Nullable String text;

  /** A gap in a text column matches nothing, which is all that skipping it could mean. */
  void allowOnlySkip() {
    if (text != null && !missing().equals(Missing.skip())) {
      throw new IllegalArgumentException(
          "--missing: a gap in a text column can only be skipped; it matches no value");
    }
  }

  Missing missing() {
    String given = text;
    return given == null ? Missing.refuse() : Flags.blame("--missing", () -> Missing.parse(given));
  }
}
