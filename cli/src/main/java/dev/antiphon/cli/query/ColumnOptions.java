package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Sum;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of one bounded number column. */
final class ColumnOptions {
  @Option(names = "--column", required = true, paramLabel = "NAME", description = "The column.")
  String column = "";

  @Option(
      names = "--min",
      required = true,
      paramLabel = "X",
      description = "Smaller cells are raised to this.")
  String min = "";

  @Option(
      names = "--max",
      required = true,
      paramLabel = "X",
      description = "Larger cells are lowered to this. Choose both without looking at the data.")
  String max = "";

  @Mixin MissingOption gaps = new MissingOption();

  Sum sum() {
    Bounds bounds = Flags.bounds(min, max);
    Missing missing = gaps.missing();
    return Flags.blame("--column", () -> new Sum(column, bounds, missing));
  }
}
