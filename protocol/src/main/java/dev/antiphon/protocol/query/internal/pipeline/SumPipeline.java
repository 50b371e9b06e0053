package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.query.internal.Range;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;
import dev.antiphon.protocol.query.internal.part.Part;
import dev.antiphon.protocol.query.internal.part.SumPart;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One sum, or one for each column of a vector. */
record SumPipeline(String name, List<Sum> sums, List<SumPart> parts) implements Pipeline {
  static Pipeline of(String name, List<Sum> sums) {
    return new SumPipeline(
        name, sums, IntStream.range(0, sums.size()).mapToObj(i -> part(sums.get(i), i)).toList());
  }

  static SumPart part(Sum sum, int column) {
    return SumPart.ofTable(
        "sum of " + sum.column(),
        cell(column, sum.missing()),
        Range.of(sum.bounds()),
        Range.of(sum.span()),
        BigDecimal.ZERO);
  }

  /** Returns a column's cell, or what stands in for a gap: null if nothing does. */
  static Function<Row, @Nullable BigDecimal> cell(int column, Missing missing) {
    BigDecimal filler = missing.filler().orElse(null);
    return row -> {
      BigDecimal cell = row.number(column);
      return cell == null ? filler : cell;
    };
  }

  static String describe(String column, Bounds bounds, Missing missing) {
    String gaps = missing.skips() ? ", gaps skipped" : ", gaps read as " + missing;
    return column + ", clamped to " + bounds + (missing.equals(Missing.refuse()) ? "" : gaps);
  }

  @Override
  public String title() {
    Sum first = sums.get(0);
    return sums.size() == 1
        ? "sum of " + describe(first.column(), first.bounds(), first.missing())
        : "sums of " + sums.size() + " columns, each clamped to its bounds";
  }

  @Override
  public double sensitivity(long rows) {
    return parts.stream().mapToDouble(Part::sensitivity).max().orElseThrow();
  }

  @Override
  public Answer read(NoisyTotals totals) {
    return new Answer(
        IntStream.range(0, sums.size())
            .mapToObj(
                i ->
                    parts
                        .get(i)
                        .sum(totals, 0, NoisyTotals.CONFIDENCE)
                        .labelled(sums.get(i).column()))
            .toList());
  }
}
