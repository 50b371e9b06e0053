package dev.antiphon.cli.deploy;

import dev.antiphon.cli.query.CountOptions;
import dev.antiphon.cli.query.FormulaCommands;
import dev.antiphon.cli.query.FormulaOptions;
import dev.antiphon.cli.query.HistogramOptions;
import dev.antiphon.cli.query.MeanOptions;
import dev.antiphon.cli.query.QueryOptions;
import dev.antiphon.cli.query.SqlOptions;
import dev.antiphon.cli.query.SqlOutput;
import dev.antiphon.cli.query.SumOptions;
import dev.antiphon.cli.query.VectorOptions;
import dev.antiphon.node.sql.SqlQuery;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code antiphon query}, with a subcommand for each statistic. */
@Command(
    name = "query",
    description = "Ask a running server for a statistic of the users' files.",
    synopsisSubcommandLabel = "STATISTIC",
    commandListHeading = "%nStatistics:%n",
    subcommands = {
      QueryCommand.Sql.class,
      QueryCommand.FitModel.class,
      QueryCommand.Curves.class,
      QueryCommand.Sum.class,
      QueryCommand.Mean.class,
      QueryCommand.Count.class,
      QueryCommand.Histogram.class,
      QueryCommand.Vector.class
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon query trial/server sum --column income --min 0 --max 250000 \\",
      "      --epsilon 1 --wait-for 3",
      "  antiphon query trial/server count --where smoker=yes --epsilon 1 --id q17"
    })
public final class QueryCommand extends ClientCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    throw new IllegalArgumentException(
        "name a statistic after the folder or the address: sql, fit, survival, sum, mean, count, histogram or vector");
  }

  @Command(sortOptions = false, abbreviateSynopsis = true)
  abstract static class Statistic implements Callable<Integer> {
    @ParentCommand @Nullable QueryCommand parent;

    final int run(QueryOptions flags, RemoteRound round) throws IOException {
      QueryCommand query = Objects.requireNonNull(parent);
      round.run(query, flags.query());
      return 0;
    }

    final int run(SqlQuery sql, SqlOutput output, RemoteRound round) throws IOException {
      round.run(Objects.requireNonNull(parent), sql, output);
      return 0;
    }
  }

  @Command(
      name = "sql",
      description = "A query in SQL. Types, bounds and keys may come from the users' policies.")
  static final class Sql extends Statistic {
    @Parameters(index = "0", paramLabel = "QUERY", description = "One SELECT.")
    String text = "";

    @Mixin SqlOptions flags = new SqlOptions();
    @Mixin SqlOutput output = new SqlOutput();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags.query(text), output, round);
    }
  }

  @Command(name = "fit", description = "A linear, logistic, Poisson or proportional hazards model.")
  static final class FitModel extends Statistic {
    @Parameters(index = "0", paramLabel = "FORMULA", description = FormulaCommands.MODEL)
    String text = "";

    @Mixin FormulaOptions.OfModel flags = new FormulaOptions.OfModel();
    @Mixin SqlOutput output = new SqlOutput();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags.query(text), output, round);
    }
  }

  @Command(name = "survival", description = "Survival curves by group.")
  static final class Curves extends Statistic {
    @Parameters(index = "0", paramLabel = "FORMULA", description = FormulaCommands.CURVES)
    String text = "";

    @Mixin FormulaOptions.OfCurves flags = new FormulaOptions.OfCurves();
    @Mixin SqlOutput output = new SqlOutput();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags.query(text), output, round);
    }
  }

  @Command(name = "sum", description = "The sum of a column.")
  static final class Sum extends Statistic {
    @Mixin SumOptions flags = new SumOptions();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags, round);
    }
  }

  @Command(name = "mean", description = "The mean of a column.")
  static final class Mean extends Statistic {
    @Mixin MeanOptions flags = new MeanOptions();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags, round);
    }
  }

  @Command(name = "count", description = "The number of rows that hold a value.")
  static final class Count extends Statistic {
    @Mixin CountOptions flags = new CountOptions();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags, round);
    }
  }

  @Command(name = "histogram", description = "The counts of the rows by category or bin.")
  static final class Histogram extends Statistic {
    @Mixin HistogramOptions flags = new HistogramOptions();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags, round);
    }
  }

  @Command(name = "vector", description = "The sums of several columns.")
  static final class Vector extends Statistic {
    @Mixin VectorOptions flags = new VectorOptions();
    @Mixin RemoteRound round = new RemoteRound();

    @Override
    public Integer call() throws IOException {
      return run(flags, round);
    }
  }
}
