package dev.antiphon.cli.query;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The queries of one file, whose rows are dealt out to users in this process. */
public final class FileCommands {
  static final String TRIAL =
      "The file's rows are dealt out to users in this process, who run the real protocol. That is"
          + " for trying things out, and protects nothing from this machine.";

  private FileCommands() {}

  @Command(sortOptions = false, parameterListHeading = "%n", footerHeading = "%nExamples:%n")
  private abstract static class Base implements Callable<Integer> {}

  /** {@code antiphon sum}. */
  @Command(
      name = "sum",
      customSynopsis = "antiphon sum FILE --column NAME --min X --max X --epsilon E [OPTIONS]",
      description = {"Release the sum of a column of a file.", TRIAL},
      footer = {
        "  antiphon sum config/example.csv --column income --min 0 --max 250000 \\",
        "      --epsilon 1",
        "  antiphon sum config/example.csv --column hours --min 0 --max 60 \\",
        "      --missing skip --epsilon 0.5 --users 20 --json"
      })
  public static final class SumCommand extends Base {
    @Mixin SumOptions flags = new SumOptions();
    @Mixin FileRound round = new FileRound();

    @Override
    public Integer call() throws IOException {
      return round.run(flags.query());
    }
  }

  /** {@code antiphon mean}. */
  @Command(
      name = "mean",
      customSynopsis = "antiphon mean FILE --column NAME --min X --max X --epsilon E [OPTIONS]",
      description = {"Release the mean of a column of a file.", TRIAL},
      footer = {
        "  antiphon mean config/example.csv --column age --min 18 --max 90 --epsilon 1",
        "  antiphon mean config/example.csv --column hours --min 0 --max 60 \\",
        "      --missing skip --epsilon 1"
      })
  public static final class MeanCommand extends Base {
    @Mixin MeanOptions flags = new MeanOptions();
    @Mixin FileRound round = new FileRound();

    @Override
    public Integer call() throws IOException {
      return round.run(flags.query());
    }
  }

  /** {@code antiphon count}. */
  @Command(
      name = "count",
      customSynopsis = "antiphon count FILE --where COLUMN=VALUE --epsilon E [OPTIONS]",
      description = {"Release the number of rows of a file that hold a value.", TRIAL},
      footer = "  antiphon count config/example.csv --where smoker=yes --epsilon 1")
  public static final class CountCommand extends Base {
    @Mixin CountOptions flags = new CountOptions();
    @Mixin FileRound round = new FileRound();

    @Override
    public Integer call() throws IOException {
      return round.run(flags.query());
    }
  }

  /** {@code antiphon histogram}. */
  @Command(
      name = "histogram",
      customSynopsis = {
        "antiphon histogram FILE --column NAME (--categories A,B | --bins EDGES)",
        "           --epsilon E [OPTIONS]"
      },
      description = {"Release the counts of a file's rows by category or bin.", TRIAL},
      footer = {
        "  antiphon histogram config/example.csv --column region \\",
        "      --categories north,south,east,west --epsilon 1",
        "  antiphon histogram config/example.csv --column age --bins 10,20,...,90 \\",
        "      --epsilon 1"
      })
  public static final class HistogramCommand extends Base {
    @Mixin HistogramOptions flags = new HistogramOptions();
    @Mixin FileRound round = new FileRound();

    @Override
    public Integer call() throws IOException {
      return round.run(flags.query());
    }
  }

  /** {@code antiphon vector}. */
  @Command(
      name = "vector",
      customSynopsis = {
        "antiphon vector FILE --columns A,B (--min X --max X | --l1 BOUND)",
        "           --epsilon E [OPTIONS]"
      },
      description = {"Release the sums of several columns of a file.", TRIAL},
      footer = {
        "  antiphon vector config/example.csv --columns age,income --min 18,0 \\",
        "      --max 90,250000 --epsilon 1",
        "  antiphon vector config/example.csv --columns walk,cycle,drive --l1 30 \\",
        "      --collusion 1 --epsilon 1"
      })
  public static final class VectorCommand extends Base {
    @Mixin VectorOptions flags = new VectorOptions();
    @Mixin FileRound round = new FileRound();

    @Override
    public Integer call() throws IOException {
      return round.run(flags.query());
    }
  }
}
