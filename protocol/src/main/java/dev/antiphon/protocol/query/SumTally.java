package dev.antiphon.protocol.query;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/** Adds up one bounded column for each coordinate. */
final class SumTally extends AbstractTally {
  private final Missing[] missing;
  private final ClampedTotal[] totals;

  SumTally(Statistic statistic, List<Sum> sums) {
    super(statistic);
    missing = new Missing[sums.size()];
    totals = new ClampedTotal[sums.size()];
    for (int i = 0; i < totals.length; i++) {
      Sum sum = sums.get(i);
      missing[i] = sum.missing();
      // A gap that should have been refused still has to stay within the sensitivity.
      BigDecimal gap = BigDecimal.ZERO.max(sum.span().min()).min(sum.span().max());
      totals[i] = new ClampedTotal(sum.bounds(), sum.span(), gap);
    }
  }

  @Override
  void include(Row row) {
    for (int i = 0; i < totals.length; i++) {
      totals[i].add(missing[i].read(row.number(i)));
    }
  }

  @Override
  public long[] encode() {
    return Arrays.stream(totals).mapToLong(total -> total.encode(rows())).toArray();
  }
}
