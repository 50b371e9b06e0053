package dev.antiphon.benchmarks.accuracy;

import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.protocol.query.Column;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** Prints, as the rows of a Markdown table, the errors on a census file with one row a person. */
public final class CensusAccuracy {
  private static final int MOST_AGE = 100;
  private static final int MOST_INCOME = 500_000;

  private CensusAccuracy() {}

  /** Takes the path of a file with the columns {@code age} and {@code income}. */
  public static void main(String[] args) {
    if (args.length != 1) {
      throw new IllegalArgumentException("give the path of a file with the columns age and income");
    }
    double[] ages = column(Path.of(args[0]), "age", MOST_AGE);
    double[] incomes = column(Path.of(args[0]), "income", MOST_INCOME);
    row(CuratorStatistic.COUNT, "*", ages, MOST_AGE, 200_000);
    row(CuratorStatistic.SUM, "age", ages, MOST_AGE, 200_000);
    row(CuratorStatistic.AVG, "age", ages, MOST_AGE, 20_000);
    row(CuratorStatistic.AVG, "income", incomes, MOST_INCOME, 20_000);
    row(CuratorStatistic.MEDIAN, "age", ages, MOST_AGE, 2_000);
    row(CuratorStatistic.MEDIAN, "income", incomes, MOST_INCOME, 2_000);
  }

  private static void row(
      CuratorStatistic statistic, String name, double[] values, int most, int trials) {
    double exact = statistic.exact(values);
    RootMeanSquare curator =
        RootMeanSquare.of(
            DoubleStream.generate(() -> statistic.release(values, most)).limit(trials).toArray(),
            exact);
    String call = statistic + (name.equals("*") ? "(*)" : "(x)");
    RootMeanSquare ours = RootMeanSquare.of(ProtocolReleases.of(call, values, most, trials), exact);
    System.out.printf(
        Locale.ROOT,
        "| `%s(%s)` | %,d | %s | %s | %.3f ± %.3f |%n",
        statistic,
        name,
        trials,
        curator,
        ours,
        ours.value() / curator.value(),
        ours.value() / curator.value() * Math.hypot(ours.share(), curator.share()));
  }

  private static double[] column(Path file, String name, int most) {
    DoubleStream.Builder values = DoubleStream.builder();
    DataFile.of(file, FileSettings.defaults())
        .read(
            List.of(new Column(name, Column.Type.NUMBER, false)),
            row -> values.add(Math.max(0, Math.min(most, row.approximate(0)))));
    return values.build().toArray();
  }

  /** An error, with its own standard error as a share of it. */
  private record RootMeanSquare(double value, double share) {
    static RootMeanSquare of(double[] releases, double exact) {
      double[] squares = Arrays.stream(releases).map(x -> (x - exact) * (x - exact)).toArray();
      double mean = Arrays.stream(squares).sum() / squares.length;
      double spread = Math.sqrt(Arrays.stream(squares).map(x -> (x - mean) * (x - mean)).sum());
      return new RootMeanSquare(Math.sqrt(mean), spread / squares.length / mean / 2);
    }

    @Override
    public String toString() {
      return String.format(Locale.ROOT, "%,.4g ± %.2g", value, value * share);
    }
  }
}
