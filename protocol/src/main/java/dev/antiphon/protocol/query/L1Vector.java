package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.ComputedList;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.math.BigDecimal;
import java.util.List;

/**
 * The sums of many columns, each row scaled down if its absolute values add up to more than the
 * bound. The sensitivity is twice the bound however many columns there are. Its pure noise is
 * Laplace, under the divisible or the ring mechanism.
 *
 * @param names the headers
 * @param bound the largest L1 norm of a row
 * @param missing what to do with a gap
 */
public record L1Vector(
    @JsonProperty(required = true) ColumnNames names,
    @JsonProperty(required = true) BigDecimal bound,
    Missing missing)
    implements ClippedVector {
  /** Refuses a bound that is not positive. */
  public L1Vector {
    bound = Checks.positive("the L1 bound", bound);
    missing = Missing.orDefault(missing);
  }

  @Override
  public List<Column> columns() {
    return new ComputedList<>(dimension(), i -> missing.numberColumn(names.asList().get(i)));
  }

  @Override
  public int dimension() {
    return names.asList().size();
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }
}
