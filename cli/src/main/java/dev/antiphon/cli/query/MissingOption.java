package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.BinHistogram;
import dev.antiphon.protocol.query.BoundedVector;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import java.math.BigDecimal;
import java.util.Optional;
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

  /**
   * A number outside the bounds is more likely the file's own code for a gap than one to put in.
   */
  static Optional<String> mistakenCode(Statistic statistic) {
    if (statistic instanceof Sum sum) {
      return mistakenCode(sum.missing(), sum.bounds().min(), sum.bounds().max());
    } else if (statistic instanceof Mean mean) {
      return mistakenCode(mean.missing(), mean.bounds().min(), mean.bounds().max());
    } else if (statistic instanceof BinHistogram bins) {
      return mistakenCode(
          bins.missing(), bins.edges().get(0), bins.edges().get(bins.edges().size() - 1));
    }
    return statistic instanceof BoundedVector vector
        ? vector.sums().stream().flatMap(sum -> mistakenCode(sum).stream()).findFirst()
        : Optional.empty();
  }

  private static Optional<String> mistakenCode(Missing missing, BigDecimal min, BigDecimal max) {
    return missing
        .filler()
        .filter(
            number ->
                number.signum() != 0 && (number.compareTo(min) < 0 || number.compareTo(max) > 0))
        .map(
            number ->
                "--missing %1$s puts %1$s in place of each gap; if %1$s marks a gap in the file, use --na %1$s --missing skip"
                    .formatted(number.toPlainString()));
  }
}
