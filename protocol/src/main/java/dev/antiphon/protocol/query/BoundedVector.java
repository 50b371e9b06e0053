package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.util.List;

/**
 * The sums of several columns, each with its own bounds. A replaced row can move them all, so
 * epsilon is divided equally among them.
 *
 * @param sums one for each coordinate
 */
public record BoundedVector(@JsonProperty(required = true) List<Sum> sums) implements Statistic {
  /** Refuses a column that is given twice. */
  public BoundedVector {
    Checks.size("columns", sums.size(), 1, MAX_DIMENSION);
    sums = List.copyOf(sums);
    Checks.distinct("column", sums.stream().map(Sum::column).toList());
  }

  @Override
  public List<Column> columns() {
    return sums.stream().map(sum -> sum.columns().get(0)).toList();
  }

  @Override
  public int dimension() {
    return sums.size();
  }

  @Override
  public int epsilonShares() {
    return sums.size();
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
