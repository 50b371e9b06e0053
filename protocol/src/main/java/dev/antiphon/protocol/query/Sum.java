package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.math.BigDecimal;
import java.util.List;

/**
 * The sum of a column, each cell clamped to the bounds.
 *
 * @param column the header
 * @param bounds the range of one cell
 * @param missing what to do with a gap
 */
public record Sum(
    @JsonProperty(required = true) String column,
    @JsonProperty(required = true) Bounds bounds,
    Missing missing)
    implements Statistic {
  /** Refuses a blank column. */
  public Sum {
    Checks.columnName(column);
    missing = Missing.orDefault(missing);
  }

  /** A sum of a column that has no gaps. */
  public Sum(String column, Bounds bounds) {
    this(column, bounds, Missing.refuse());
  }

  /**
   * Returns the range of what one row adds, whose width is the sensitivity: the bounds, stretched
   * to zero if gaps are skipped.
   */
  public Bounds span() {
    return missing.skips()
        ? new Bounds(bounds.min().min(BigDecimal.ZERO), bounds.max().max(BigDecimal.ZERO))
        : bounds;
  }

  @Override
  public List<Column> columns() {
    return List.of(missing.numberColumn(column));
  }

  @Override
  public int dimension() {
    return 1;
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
