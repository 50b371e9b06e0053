package dev.antiphon.cli.query;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.antiphon.cli.ReleasePrinter;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what {@code sql} prints, beside {@code --json}. */
public final class SqlOutput {
  /** Runs a round. */
  public interface Asking {
    /** Returns the release, and prints it unless {@code quiet}. */
    Release run(boolean quiet) throws IOException;
  }

  @Option(
      names = "--csv",
      paramLabel = "FILE",
      arity = "0..1",
      fallbackValue = "-",
      description = "Write the table as CSV: to this file, or else in place of the page.")
  @Nullable Path csv;

  @Option(
      names = "--explain",
      description = "Show the parts, their epsilons and the expected errors. It spends nothing.")
  boolean explain;

  @Option(
      names = "--group-rows",
      paramLabel = "N",
      description = "With --explain: the rows in a group, for the error of a mean. Default: 1000.")
  int groupRows = 1000;

  /** Prints the explanation for a number of rows, or else runs the round. */
  public void produce(
      ReleasePrinter printer, PrintWriter out, IntFunction<Explanation> explanation, Asking round)
      throws IOException {
    Path target = csv;
    boolean toOutput = target != null && target.toString().equals("-");
    if ((target != null && explain) || (toOutput && printer.isJson())) {
      throw new IllegalArgumentException(
          explain
              ? "--explain makes no table, so it takes no --csv"
              : "with --json, --csv needs a file");
    }
    if (explain) {
      printer.print(explanation.apply(groupRows), out);
    } else if (target == null || toOutput) {
      Release release = round.run(toOutput);
      if (toOutput) {
        write(release, out);
      }
    } else {
      try (OutputFile file = Flags.blame("--csv", () -> OutputFile.open(target))) {
        write(round.run(false), file.writer());
        file.commit();
      }
    }
  }

  /** Refuses to write the table over the data. */
  void requireNot(Path data) throws IOException {
    if (csv != null && Files.exists(csv) && Files.exists(data) && Files.isSameFile(csv, data)) {
      throw new IllegalArgumentException("--csv: " + csv + " is the data; name another file");
    }
  }

  private static void write(Release release, Writer out) throws IOException {
    ResultTable table = Objects.requireNonNull(release.result().table());
    CsvWriter writer = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    writer.writeRecord(table.columns().stream().map(SqlOutput::cell).toList());
    table
        .rows()
        .forEach(row -> writer.writeRecord(row.stream().map(one -> cell(one.value())).toList()));
    writer.flush();
  }

  /** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
  private static String cell(@Nullable Object value) {
    if (value instanceof String text) {
      return text.matches("(?s)\\s*[-=+@＝＋－＠].*|[\\t\\r].*") ? "'" + text : text;
    }
    return value instanceof BigDecimal number
        ? number.toPlainString()
        : Objects.toString(value, "");
  }
}
