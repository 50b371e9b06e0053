package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.compile.internal.aggregate.Summand;
import dev.antiphon.protocol.estimate.internal.CoordinateReader;
import dev.antiphon.protocol.estimate.internal.CountReader;
import dev.antiphon.protocol.estimate.internal.MeanReadouts;
import dev.antiphon.protocol.estimate.internal.Readout;
import dev.antiphon.protocol.estimate.internal.SumReader;
import dev.antiphon.protocol.query.BinHistogram;
import dev.antiphon.protocol.query.BoundedVector;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.ClippedVector;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Histogram;
import dev.antiphon.protocol.query.L2Vector;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.query.Survival;
import dev.antiphon.protocol.query.internal.ComputedList;
import dev.antiphon.protocol.query.internal.expression.KeySearch;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.query.internal.expression.Values;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.CountPart;
import dev.antiphon.protocol.totals.internal.Grouping;
import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.NoisePart;
import dev.antiphon.protocol.totals.internal.Pair;
import dev.antiphon.protocol.totals.internal.VectorPart;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;

/** Compiles any statistic, and refuses one that cannot be answered. */
public final class StatisticCompiler {
  private StatisticCompiler() {}

  public static CompiledStatistic compile(Statistic statistic) {
    if (statistic instanceof Select select) {
      return SqlCompiler.compile(select);
    } else if (statistic instanceof Model model) {
      return new ModelCompiler(model).compile();
    } else if (statistic instanceof Survival survival) {
      return SurvivalCompiler.compile(survival);
    } else if (statistic instanceof Count count) {
      return count(count);
    } else if (statistic instanceof Histogram histogram) {
      return histogram(histogram);
    }
    RowCode code = new RowCode(statistic.columns(), false, List.of());
    return CompiledStatistic.of(
        Grouping.WHOLE_TABLE, code, code.whole(0), ofWholeTable(statistic, code));
  }

  private static Readout ofWholeTable(Statistic statistic, RowCode code) {
    if (statistic instanceof Sum sum) {
      return Readout.ofSums("sum", List.of(sum), List.of(sum(sum, code.column(0))));
    } else if (statistic instanceof BoundedVector vector) {
      List<Sum> sums = vector.sums();
      return Readout.ofSums(
          "vector",
          sums,
          IntStream.range(0, sums.size()).mapToObj(i -> sum(sums.get(i), code.column(i))).toList());
    } else if (statistic instanceof Mean mean) {
      return mean(mean, code);
    } else if (statistic instanceof ClippedVector vector) {
      return vector(vector);
    }
    NoiseSamples noise = (NoiseSamples) statistic;
    return Readout.ofCoordinates(
        "noise",
        new CoordinateReader(
            new NoisePart(noise.samples()), "noise alone", noise.sensitivity(), "sample"),
        i -> Integer.toString(i + 1));
  }

  private static SumReader sum(Sum sum, RowValue cell) {
    Range bounds = Range.of(sum.bounds());
    return new Summand("sum of " + sum.column(), cell, bounds)
        .ofWholeTable(
            Range.of(sum.span()),
            sum.missing().filler().map(bounds::clamp).orElse(BigDecimal.ZERO));
  }

  private static Readout mean(Mean mean, RowCode code) {
    RowValue cell = code.column(0);
    if (!mean.missing().skips()) {
      return MeanReadouts.overRows(
          mean, sum(new Sum(mean.column(), mean.bounds(), mean.missing()), cell));
    }
    // A gap adds the midpoint, which is zero once the sum is centred, so the span stays narrow.
    Range bounds = Range.of(mean.bounds());
    String cells = "cells of " + mean.column() + ", each as the width of the bounds";
    return MeanReadouts.overCells(
        mean,
        new Summand("sum of " + mean.column(), cell, bounds)
            .ofWholeTable(bounds, bounds.midpoint()),
        new Summand(cells, cell, Range.at(bounds.max())).ofWholeTable(bounds, bounds.min()));
  }

  private static Readout vector(ClippedVector vector) {
    boolean l2 = vector instanceof L2Vector;
    double bound = vector.bound().doubleValue();
    double gap = vector.missing().filler().map(BigDecimal::doubleValue).orElse(0.0);
    String name =
        String.format(
            Locale.ROOT,
            "sums of %,d columns, each row clipped to an %s norm of %s",
            vector.dimension(),
            l2 ? "L2" : "L1",
            vector.bound().toPlainString());
    return Readout.ofCoordinates(
        "vector",
        new CoordinateReader(
            new VectorPart(vector.dimension(), l2, bound, gap), name, 2 * bound, "sum"),
        vector.names().asList()::get);
  }

  private static CompiledStatistic count(Count count) {
    RowCode code = new RowCode(count.columns(), count.exactCase(), List.of());
    String condition = count.column() + " = " + count.value();
    String title =
        "count of rows where " + condition + (count.exactCase() ? ", in exact case" : "");
    RowValue match = placeAmong(List.of(count.value()), count.exactCase(), code);
    CountReader reader =
        new CountReader(new CountPart(Grouping.WHOLE_TABLE, match.line(), false), title);
    return CompiledStatistic.of(
        Grouping.WHOLE_TABLE,
        code,
        code.whole(0),
        Readout.ofCounts("count", reader, cell -> condition));
  }

  private static CompiledStatistic histogram(Histogram histogram) {
    boolean exactCase = histogram instanceof CategoryHistogram named && named.exactCase();
    RowCode code = new RowCode(histogram.columns(), exactCase, List.of());
    RowValue cell =
        histogram instanceof CategoryHistogram named
            ? code.coalesce(
                placeAmong(named.categories(), exactCase, code),
                code.whole(named.categories().size()))
            : bin((BinHistogram) histogram, code);
    Grouping cells = new Grouping(PrivacyUnit.ROW, true, histogram.dimension());
    CountReader reader =
        new CountReader(
            new CountPart(cells, cell.line(), false), "histogram of " + histogram.column());
    return CompiledStatistic.of(
        cells, code, cell, Readout.ofCounts("histogram", reader, histogram::label));
  }

  private static RowValue placeAmong(List<String> texts, boolean exactCase, RowCode code) {
    return KeySearch.place(
        code,
        code.column(0),
        new ComputedList<>(
            texts.size(),
            i -> Objects.requireNonNull(Values.parse(texts.get(i), Column.Type.TEXT, exactCase))));
  }

  /**
   * A bin holds its lower edge, and the last one both. What is outside goes to the further cell.
   */
  private static RowValue bin(BinHistogram histogram, RowCode code) {
    int bins = histogram.edges().size() - 1;
    int[] answers = new int[2 * bins + 3];
    Arrays.setAll(
        answers, i -> i == 0 || i == answers.length - 1 ? bins : Math.min((i - 1) / 2, bins - 1));
    RowValue cell = code.column(0);
    RowValue filled =
        histogram
            .missing()
            .filler()
            .map(filler -> code.coalesce(cell, code.constant(filler)))
            .orElse(cell);
    return code.find(
        filled, Lookup.ofEdges(histogram.edges().stream().map(Pair::of).toList(), answers));
  }
}
