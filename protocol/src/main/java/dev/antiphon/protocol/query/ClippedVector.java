package dev.antiphon.protocol.query;

import java.math.BigDecimal;

/** The sums of many columns, with each row scaled down if its norm is above a bound. */
public sealed interface ClippedVector extends Statistic permits L1Vector, L2Vector {
  /** Returns the headers. */
  ColumnNames names();

  /** Returns the largest norm of a row. */
  BigDecimal bound();

  /** Returns what is done with a gap. */
  Missing missing();
}
