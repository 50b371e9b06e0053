package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Sum;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** One sum, or one for each column of a vector. Each has its own size of step. */
record SumLayout(String name, List<Sum> sums) implements Layout {
  @Override
  public String title() {
    Sum first = sums.get(0);
    return sums.size() == 1
        ? "sum of " + describe(first.column(), first.bounds(), first.missing())
        : "sums of " + sums.size() + " columns, each clamped to its bounds";
  }

  static String describe(String column, Bounds bounds, Missing missing) {
    String gaps = missing.skips() ? ", gaps skipped" : ", gaps read as " + missing;
    return column + ", clamped to " + bounds + (missing.equals(Missing.refuse()) ? "" : gaps);
  }

  @Override
  public double sensitivity(long rows) {
    return sums.stream().mapToDouble(sum -> sum.span().width().doubleValue()).max().orElseThrow();
  }

  @Override
  public List<Estimate> decode(Totals totals) {
    BigDecimal margin = totals.margin(CONFIDENCE);
    List<Estimate> estimates = new ArrayList<>(sums.size());
    for (int i = 0; i < sums.size(); i++) {
      Bounds span = sums.get(i).span();
      BigDecimal least = span.min().multiply(BigDecimal.valueOf(totals.rows()));
      BigDecimal value = least.add(totals.centred(i).multiply(span.width()));
      BigDecimal half = margin.multiply(span.width());
      estimates.add(
          Totals.estimate(sums.get(i).column(), value, value.subtract(half), value.add(half)));
    }
    return estimates;
  }
}
