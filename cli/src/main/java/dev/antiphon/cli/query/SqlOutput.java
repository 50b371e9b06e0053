package dev.antiphon.cli.query;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.antiphon.cli.ReleasePrinter;
import dev.antiphon.cli.Terminal;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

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
      names = "--intervals",
      description =
          "With --csv: follow each estimate with the ends of its 95%% interval, as NAME_low and NAME_high.")
  boolean intervals;

  @Option(
      names = "--explain",
      description = "Show the parts, their epsilons and the expected errors. It spends nothing.")
  boolean explain;

  @Option(
      names = "--group-rows",
      paramLabel = "N",
      description = "With --explain: the rows in a group, for the error of a mean. Default: 1000.")
  int groupRows = 1000;

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec command;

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
    if (intervals && target == null) {
      throw new IllegalArgumentException(
          "--intervals adds columns to --csv, so it needs that flag");
    }
    if (explain) {
      printer.print(explanation.apply(groupRows), out);
    } else if (target == null || toOutput) {
      Release release = round.run(toOutput);
      if (toOutput) {
        write(release, out);
        PrintWriter err = Objects.requireNonNull(command).commandLine().getErr();
        release
            .result()
            .notes()
            .forEach(
                note ->
                    err.println(
                        "antiphon: "
                            + (release.result().fit() == null ? "note: " : "warning: ")
                            + Terminal.oneLine(note)));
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

  private void write(Release release, Writer out) throws IOException {
    ModelFit fit = release.result().fit();
    ResultTable table =
        fit == null ? Objects.requireNonNull(release.result().table()) : FitTable.of(fit);
    CsvWriter writer = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    // A column of estimates has an interval in every row.
    List<Boolean> widened =
        IntStream.range(0, table.columns().size())
            .mapToObj(
                i ->
                    intervals
                        && !table.rows().isEmpty()
                        && table.rows().get(0).get(i).interval() != null)
            .toList();
    List<String> header = new ArrayList<>();
    for (int i = 0; i < widened.size(); i++) {
      String name = cell(table.columns().get(i));
      header.addAll(widened.get(i) ? List.of(name, name + "_low", name + "_high") : List.of(name));
    }
    writer.writeRecord(header);
    table.rows().forEach(row -> writer.writeRecord(row.stream().flatMap(this::fields).toList()));
    writer.flush();
  }

  /** An end that is unbounded is empty. */
  private Stream<String> fields(ResultTable.Cell one) {
    ResultTable.Ends ends = one.interval();
    return intervals && ends != null
        ? Stream.of(cell(one.value()), cell(ends.low()), cell(ends.high()))
        : Stream.of(cell(one.value()));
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
