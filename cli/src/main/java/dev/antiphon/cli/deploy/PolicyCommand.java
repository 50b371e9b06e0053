package dev.antiphon.cli.deploy;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.antiphon.cli.FileOptions;
import dev.antiphon.node.input.Dealer;
import dev.antiphon.protocol.query.Column;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code antiphon policy}. */
@Command(
    name = "policy",
    description =
        "Draft a node's policy with a file's columns and their types, for its owner to edit.",
    sortOptions = false,
    footerHeading = "%nExample:%n",
    footer = "  antiphon policy config/example.csv")
public final class PolicyCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "FILE", description = "A file, or a JDBC URL with --query.")
  String source = "";

  @Mixin FileOptions file = new FileOptions();

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    if (file.declared().getOrDefault("totals", "").equalsIgnoreCase("skip")) {
      throw new IllegalArgumentException(
          "--totals skip: a node skips no row by its label; remove such rows, or use --last-line");
    }
    List<Column> columns = Dealer.profile(file.open(source));
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    out.print(
        """
        # A draft for node.conf. The analyst can learn all of a policy, so check that each line
        # follows from what its column means. Types and gaps were read off the rows. Bounds and
        # categories were not: fill them in without looking, and delete the columns not on offer.
        policy {
          columns = [
        """);
    columns.forEach(column -> out.println("    " + line(column)));
    out.println("  ]");
    out.println("  # budget = 10");
    file.declared().forEach((name, value) -> out.println("  file." + name + " = " + quoted(value)));
    out.println("}");
    return 0;
  }

  private static String line(Column column) {
    String blanks =
        switch (column.type()) {
          case NUMBER -> " # add: min = ..., max = ..., or for a code keys = [...]";
          case DATE, TIMESTAMP -> " # add: min = ..., max = ...";
          case TEXT -> " # add: categories = [...]";
          case BOOLEAN -> "";
        };
    return "{ name = %s, type = %s, gaps = %s }%s"
        .formatted(
            quoted(column.name()),
            column.type().name().toLowerCase(Locale.ROOT),
            column.gaps(),
            blanks);
  }

  /** HOCON reads a string of JSON, and substitutes nothing in it. */
  private static String quoted(String text) {
    return TextNode.valueOf(text).toString();
  }
}
