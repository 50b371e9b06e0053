package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.BoundedVector;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Histogram;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.internal.part.L1Part;
import dev.antiphon.protocol.query.internal.part.NoisePart;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;
import dev.antiphon.protocol.query.internal.part.Part;
import java.util.List;

/**
 * A statistic in the one form that a round runs:
 *
 * <pre>
 * rows -> group -> bound each person -> totals of the parts -> + noise -> answer
 * </pre>
 */
public interface Pipeline {
  /** What the noisy totals say. */
  record Answer(List<Estimate> estimates, List<List<ResultTable.Cell>> table, List<String> notes) {
    Answer(List<Estimate> estimates) {
      this(estimates, List.of(), List.of());
    }
  }

  /** Takes one user's rows to the parts. */
  @FunctionalInterface
  interface Scope {
    /** The group of a row that counts nowhere. */
    int NONE = -1;

    int groupOf(Row row);

    /** Returns what the parts see of the row that {@link #groupOf} took last. */
    default Row shown(Row row) {
      return row;
    }
  }

  /** Compiles a statistic, and refuses one that cannot be answered. */
  static Pipeline of(Statistic statistic) {
    if (statistic instanceof Select select) {
      return new SelectPipeline(select);
    } else if (statistic instanceof Sum sum) {
      return SumPipeline.of("sum", List.of(sum));
    } else if (statistic instanceof BoundedVector vector) {
      return SumPipeline.of("vector", vector.sums());
    } else if (statistic instanceof Mean mean) {
      return MeanPipeline.of(mean);
    } else if (statistic instanceof Count count) {
      return CountPipeline.of(count);
    } else if (statistic instanceof Histogram histogram) {
      return CountPipeline.of(histogram);
    } else if (statistic instanceof L1Vector vector) {
      return new CentredPipeline("vector", new L1Part(vector), vector.names().asList()::get);
    }
    NoiseSamples noise = (NoiseSamples) statistic;
    return new CentredPipeline(
        "noise", new NoisePart(noise.samples(), noise.sensitivity()), i -> Integer.toString(i + 1));
  }

  /** Returns a total of no rows. */
  static Tally tally(Statistic statistic) {
    Pipeline pipeline = of(statistic);
    return statistic.unit().protectsPeople()
        ? new PersonTally(statistic, pipeline)
        : new RowTally(statistic, pipeline);
  }

  String name();

  String title();

  /** Returns the parts, which share epsilon equally. Their totals are reported in this order. */
  List<? extends Part> parts();

  default int dimension() {
    return parts().stream().mapToInt(Part::dimension).sum();
  }

  default Scope newScope() {
    return row -> 0;
  }

  /** Returns how many numbers the parts see of each row, where people are protected. */
  default int arguments() {
    return 0;
  }

  /**
   * Returns the sensitivity of the estimate that {@link Accuracy} describes, in the data's units.
   */
  default double sensitivity(long rows) {
    return parts().get(0).sensitivity();
  }

  /** Returns half the width of that estimate's interval, for data with no gaps. */
  default double error95(NoisyTotals totals) {
    if (parts().isEmpty()) {
      return 0;
    }
    Part part = parts().get(0);
    return part.kind() == Part.Kind.COUNT
        ? (double) totals.noise(part).halfWidth(NoisyTotals.CONFIDENCE)
        : totals.margin(part, NoisyTotals.CONFIDENCE).doubleValue() * sensitivity(totals.rows());
  }

  Answer read(NoisyTotals totals);
}
