package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.math.BigDecimal;
import java.util.List;

/**
 * The mean of a column: its sum over the public row count. If gaps are skipped, the number of cells
 * that are present is private too, so half of epsilon pays for a noisy count of them.
 *
 * @param column the header
 * @param bounds the range of one cell
 * @param missing what to do with a gap
 */
public record Mean(
    @JsonProperty(required = true) String column,
    @JsonProperty(required = true) Bounds bounds,
    Missing missing)
    implements Statistic {
  /** Refuses a blank column. */
  public Mean {
    Checks.columnName(column);
    missing = Missing.orDefault(missing);
  }

  @Override
  public List<Column> columns() {
    return List.of(missing.numberColumn(column));
  }

  @Override
  public int dimension() {
    return missing.skips() ? 2 : 1;
  }

  @Override
  public int epsilonShares() {
    return dimension();
  }

  @Override
  public Tally newTally() {
    return missing.skips()
        ? new SkippingTally(this)
        : new SumTally(this, List.of(new Sum(column, bounds, missing)));
  }

  /** A gap adds the midpoint, which is zero once the sum is centred, so the span stays narrow. */
  private static final class SkippingTally extends AbstractTally {
    private final ClampedTotal total;
    private long present;

    SkippingTally(Mean mean) {
      super(mean);
      total = new ClampedTotal(mean.bounds, mean.bounds, mean.bounds.midpoint());
    }

    @Override
    void include(Row row) {
      BigDecimal cell = row.number(0);
      total.add(cell);
      present += cell == null ? 0 : 1;
    }

    @Override
    public long[] encode() {
      return new long[] {total.encode(rows()), present * STEPS};
    }
  }
}
