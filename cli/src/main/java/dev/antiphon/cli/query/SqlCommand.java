package dev.antiphon.cli.query;

import dev.antiphon.cli.FileOptions;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.query.Query;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code antiphon sql}. */
@Command(
    name = "sql",
    sortOptions = false,
    customSynopsis = "antiphon sql FILE QUERY --epsilon E [OPTIONS]",
    description = {
      "Answer a query in SQL about a file, whose table is named data, or as the file is.",
      FileCommands.TRIAL
    },
    parameterListHeading = "%n",
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon sql config/example.csv \\",
      "      \"SELECT smoker, COUNT(*), AVG(age) FROM data GROUP BY smoker\" \\",
      "      --keys smoker=yes,no --bounds age=18:90 --epsilon 1"
    })
public final class SqlCommand implements Callable<Integer> {
  @Parameters(index = "1", paramLabel = "QUERY", description = "One SELECT.")
  String text = "";

  @Mixin SqlOptions flags = new SqlOptions();
  @Mixin SqlOutput output = new SqlOutput();
  @Mixin FileRound round = new FileRound();

  @Override
  public Integer call() throws IOException {
    return ask(text, flags, output, round);
  }

  /** Answers a query in SQL, or a formula, about a file. */
  static int ask(String text, DeclaringOptions flags, SqlOutput output, FileRound round)
      throws IOException {
    SqlQuery sql =
        flags.query(text, round.file.replaceFirst(".*[/\\\\]", "").replaceFirst("\\..*", ""));
    output.requireNot(Path.of(round.file));
    DataFile file = round.open();
    try {
      Query query = SourceTypes.compile(sql, text, flags, file);
      if (flags.declaresMoreThan(query) && !FileOptions.isStream(round.file)) {
        sql.requireColumns(file.allColumns());
      }
      output.produce(
          round.printer,
          round.out(),
          rows -> {
            sql.requireColumns(file.allColumns());
            return Explanation.of(query, round.parties.users(), round.parties.collusion(), rows);
          },
          quiet -> round.run(query, file, quiet));
    } catch (IllegalArgumentException e) {
      // A misspelt column also lacks its bounds, but the spelling is the cause.
      header(file).ifPresent(sql::requireColumns);
      throw e;
    }
    return 0;
  }

  private static Optional<List<String>> header(DataFile file) {
    try {
      return Optional.of(file.allColumns());
    } catch (IllegalArgumentException unreadable) {
      return Optional.empty();
    }
  }
}
