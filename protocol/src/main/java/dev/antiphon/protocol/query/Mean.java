package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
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
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
