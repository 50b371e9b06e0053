package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.BinHistogram;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code histogram}. */
public final class HistogramOptions implements QueryOptions {
  @Option(names = "--column", required = true, paramLabel = "NAME", description = "The column.")
  String column = "";

  @Option(
      names = "--categories",
      paramLabel = "A,B,C",
      description = "The categories to count. Choose them without looking at the data.")
  List<String> categories = new ArrayList<>();

  @Option(
      names = "--bins",
      paramLabel = "EDGES",
      description = "The edges of bins of numbers, such as 0,10,20 or 0,10,...,100.")
  List<String> bins = new ArrayList<>();

  @Mixin CaseOption letters = new CaseOption();

  @Mixin MissingOption gaps = new MissingOption();

  @Mixin PrivacyOptions privacy = new PrivacyOptions();

  @Override
  public Query query() {
    return privacy.query(statistic());
  }

  private Statistic statistic() {
    if (categories.isEmpty() == bins.isEmpty()) {
      throw new IllegalArgumentException("a histogram needs either --categories or --bins");
    }
    Flags.blame("--column", () -> new Column(column, Column.Type.TEXT, true));
    Missing missing = gaps.missing();
    if (categories.isEmpty()) {
      List<BigDecimal> edges =
          Lists.read("--bins", bins).stream().map(edge -> Flags.number("--bins", edge)).toList();
      return Flags.blame("--bins", () -> new BinHistogram(column, edges, missing));
    }
    gaps.allowOnlySkip();
    List<String> names = Lists.read("--categories", categories);
    return Flags.blame("--categories", () -> new CategoryHistogram(column, names, letters.exact));
  }
}
