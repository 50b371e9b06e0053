package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.query.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Whole numbers, two steps to a row. */
record CountLayout(String name, String title, IntFunction<String> labels) implements Layout {
  @Override
  public long rowSteps() {
    return 2;
  }

  @Override
  public long sensitivitySteps() {
    return 2;
  }

  @Override
  public double sensitivity(long rows) {
    return 1;
  }

  @Override
  public double error95(Totals totals) {
    return (double) totals.halfWidth().applyAsLong(CONFIDENCE);
  }

  @Override
  public List<Estimate> decode(Totals totals) {
    long half = totals.halfWidth().applyAsLong(CONFIDENCE);
    List<Estimate> estimates = new ArrayList<>(totals.steps().length);
    for (long steps : totals.steps()) {
      // The whole number nearest to (steps + 1/2) / 2, which leaves two-sided geometric noise.
      long count = Math.floorDiv(steps + 1, 2);
      estimates.add(
          new Estimate(
              labels.apply(estimates.size()),
              (double) count,
              (double) (count - half),
              (double) (count + half)));
    }
    return estimates;
  }
}
