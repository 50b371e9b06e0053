package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.query.BoundedVector;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Histogram;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import java.util.List;

/** How one statistic lies on the grid, and how its noisy totals are read back. */
interface Layout {
  /** The grid steps in one sensitivity, for all but counts. */
  long STEPS = 1L << NoisePlan.GRID_BITS;

  double CONFIDENCE = 0.95;

  static Layout of(Statistic statistic) {
    if (statistic instanceof Sum sum) {
      return new SumLayout("sum", List.of(sum));
    } else if (statistic instanceof BoundedVector vector) {
      return new SumLayout("vector", vector.sums());
    } else if (statistic instanceof Mean mean) {
      return new MeanLayout(mean);
    } else if (statistic instanceof Count count) {
      String condition = count.column() + " = " + count.value();
      return new CountLayout("count", "count of rows where " + condition, cell -> condition);
    } else if (statistic instanceof Histogram histogram) {
      return new CountLayout("histogram", "histogram of " + histogram.column(), histogram::label);
    } else if (statistic instanceof L1Vector vector) {
      return CentredLayout.of(vector);
    }
    return CentredLayout.of((NoiseSamples) statistic);
  }

  String name();

  String title();

  /** Returns the most that one row adds to a total, in steps. */
  default long rowSteps() {
    return STEPS;
  }

  /** Returns how far a replaced row moves the totals that one share of epsilon covers, in steps. */
  default long sensitivitySteps() {
    return STEPS;
  }

  /** Returns the sensitivity of an estimate, the largest if they differ, in the data's units. */
  double sensitivity(long rows);

  /** Returns half the width of the widest interval, for data with no gaps. */
  default double error95(Totals totals) {
    return totals.margin(CONFIDENCE).doubleValue() * sensitivity(totals.rows());
  }

  List<Estimate> decode(Totals totals);
}
