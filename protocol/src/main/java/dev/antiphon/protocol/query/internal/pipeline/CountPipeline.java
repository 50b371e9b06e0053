package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.BinHistogram;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Histogram;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.internal.expression.ValueIndex;
import dev.antiphon.protocol.query.internal.part.CountPart;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A count, or the cells of a histogram. */
record CountPipeline(
    String name, String title, CountPart part, IntFunction<String> labels, Supplier<Scope> scopes)
    implements Pipeline {
  static Pipeline of(Count count) {
    String condition = count.column() + " = " + count.value();
    String title =
        "count of rows where " + condition + (count.exactCase() ? ", in exact case" : "");
    ValueIndex wanted = ValueIndex.of(List.of(count.value()), Column.Type.TEXT, count.exactCase());
    return new CountPipeline(
        "count",
        title,
        new CountPart(
            title, row -> wanted.find(row.forms(0), count.exactCase()) == 0, false, 1, 1, 1),
        cell -> condition,
        () -> row -> 0);
  }

  /** A replaced row leaves one cell and enters another. */
  static Pipeline of(Histogram histogram) {
    String title = "histogram of " + histogram.column();
    return new CountPipeline(
        "histogram",
        title,
        new CountPart(title, row -> true, false, histogram.dimension(), 2, 1),
        histogram::label,
        () ->
            histogram instanceof BinHistogram bins
                ? scopeOf(bins)
                : scopeOf((CategoryHistogram) histogram));
  }

  @Override
  public List<CountPart> parts() {
    return List.of(part);
  }

  @Override
  public Scope newScope() {
    return scopes.get();
  }

  @Override
  public Answer read(NoisyTotals totals) {
    long half = totals.noise(part).halfWidth(NoisyTotals.CONFIDENCE);
    List<Estimate> estimates = new ArrayList<>(part.dimension());
    for (int cell = 0; cell < part.dimension(); cell++) {
      long count = totals.count(part, cell);
      estimates.add(
          new Estimate(
              labels.apply(cell),
              (double) count,
              (double) (count - half),
              (double) (count + half)));
    }
    return new Answer(estimates);
  }

  private static Scope scopeOf(CategoryHistogram histogram) {
    int other = histogram.categories().size();
    ValueIndex cells =
        ValueIndex.of(histogram.categories(), Column.Type.TEXT, histogram.exactCase());
    return row -> {
      int cell = cells.find(row.forms(0), histogram.exactCase());
      return cell < 0 ? other : cell;
    };
  }

  private static Scope scopeOf(BinHistogram histogram) {
    Function<Row, @Nullable BigDecimal> cell = SumPipeline.cell(0, histogram.missing());
    int bins = histogram.edges().size() - 1;
    return row -> {
      BigDecimal value = cell.apply(row);
      if (value == null) {
        return Scope.NONE;
      }
      int found = Collections.binarySearch(histogram.edges(), value);
      if (found >= 0) {
        return Math.min(found, bins - 1);
      }
      int edgesBelow = -found - 1;
      return edgesBelow == 0 ? bins : edgesBelow - 1;
    };
  }
}
