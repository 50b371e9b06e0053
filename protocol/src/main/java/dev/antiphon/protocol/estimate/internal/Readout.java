package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.PartRun;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.totals.internal.Part;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How a program's noisy totals are read.
 *
 * @param statistic the kind of result
 * @param title what was asked, in words
 * @param parts a reader for each of the program's parts, in their order
 * @param sensitivity given the number of rows, that of the estimate that {@link Accuracy} describes
 * @param error95 half the width of that estimate's interval, for data with no gaps
 */
public record Readout(
    String statistic,
    String title,
    List<? extends PartReader> parts,
    Function<NoisyTotals, Answer> answer,
    LongToDoubleFunction sensitivity,
    ToDoubleFunction<NoisyTotals> error95) {

  /** An estimate of this sensitivity has the first part's noise. */
  static Readout of(
      String statistic,
      String title,
      List<? extends PartReader> parts,
      Function<NoisyTotals, Answer> answer,
      LongToDoubleFunction sensitivity) {
    return new Readout(
        statistic,
        title,
        parts,
        answer,
        sensitivity,
        totals -> {
          if (parts.isEmpty()) {
            return 0;
          }
          Part part = parts.get(0).part();
          return part.kind() == Part.Kind.COUNT
              ? (double) totals.noise(part).halfWidth(NoisyTotals.CONFIDENCE)
              : totals.margin(part, NoisyTotals.CONFIDENCE).doubleValue()
                  * sensitivity.applyAsDouble(totals.rows());
        });
  }

  /** The accuracy is that of the first part. */
  public static Readout of(
      String statistic,
      String title,
      List<? extends PartReader> parts,
      Function<NoisyTotals, Answer> answer) {
    return of(statistic, title, parts, answer, rows -> parts.get(0).sensitivity());
  }

  public static Readout ofCoordinates(
      String statistic, CoordinateReader reader, IntFunction<String> labels) {
    return of(
        statistic,
        reader.name(),
        List.of(reader),
        totals -> new Answer(reader.estimates(totals, labels)));
  }

  public static Readout ofCounts(String statistic, CountReader reader, IntFunction<String> labels) {
    return of(
        statistic,
        reader.name(),
        List.of(reader),
        totals -> {
          long half = totals.noise(reader.part()).halfWidth(NoisyTotals.CONFIDENCE);
          List<Estimate> estimates = new ArrayList<>();
          for (int cell = 0; cell < reader.part().dimension(); cell++) {
            long count = totals.count(reader.part(), cell);
            estimates.add(
                new Estimate(
                    labels.apply(cell),
                    (double) count,
                    (double) (count - half),
                    (double) (count + half)));
          }
          return new Answer(estimates);
        });
  }

  /** The accuracy is that of the widest column. */
  public static Readout ofSums(String statistic, List<Sum> sums, List<SumReader> readers) {
    Sum first = sums.get(0);
    return of(
        statistic,
        sums.size() == 1
            ? "sum of " + describe(first.column(), first.bounds(), first.missing())
            : "sums of " + sums.size() + " columns, each clamped to its bounds",
        readers,
        totals ->
            new Answer(
                IntStream.range(0, sums.size())
                    .mapToObj(
                        i ->
                            readers
                                .get(i)
                                .sum(totals, 0, NoisyTotals.CONFIDENCE)
                                .labelled(sums.get(i).column()))
                    .toList()),
        rows -> readers.stream().mapToDouble(PartReader::sensitivity).max().orElseThrow());
  }

  static String describe(String column, Bounds bounds, Missing missing) {
    String gaps = missing.skips() ? ", gaps skipped" : ", gaps read as " + missing;
    return column + ", clamped to " + bounds + (missing.equals(Missing.refuse()) ? "" : gaps);
  }

  /** Returns the sensitivity for which a loss shapes the noise of each run: its widest part's. */
  public double[] sensitivities(List<PartRun> runs) {
    double[] widest = new double[runs.size()];
    Iterator<? extends PartReader> readers = parts.iterator();
    for (int run = 0; run < widest.length; run++) {
      for (int left = runs.get(run).parts().size(); left > 0; left--) {
        widest[run] = Math.max(widest[run], readers.next().sensitivity());
      }
    }
    return widest;
  }
}
