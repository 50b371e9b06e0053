package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link Select}.
 *
 * @param columns the names of its columns
 * @param rows a cell for each column, for each group that is shown
 * @param parts how epsilon was divided
 * @param unit what was protected
 */
public record ResultTable(
    List<String> columns, List<List<Cell>> rows, List<PartSummary> parts, PrivacyUnit unit) {
  /**
   * A key or an estimate.
   *
   * @param value a BigDecimal, a String (a date is one, in ISO form), a Boolean, or null for NULL
   * @param interval for a number that comes from aggregates, where its exact value lies with
   *     probability 95% or more
   */
  public record Cell(
      @Nullable Object value, @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Ends interval) {
    /** Gives a number its one form. */
    public Cell {
      value = value instanceof Number number ? plain(new BigDecimal(number.toString())) : value;
    }

    /** Returns the value of a number, or NaN for anything else. */
    public double number() {
      return value instanceof BigDecimal number ? number.doubleValue() : Double.NaN;
    }
  }

  /**
   * The ends of an interval. One is null if it is unbounded, as after dividing by what may be zero.
   *
   * @param low the lower end
   * @param high the upper end
   */
  public record Ends(@Nullable BigDecimal low, @Nullable BigDecimal high) {
    /** Gives the numbers their one form. */
    public Ends {
      low = low == null ? null : plain(low);
      high = high == null ? null : plain(high);
    }
  }

  /** Copies the lists. */
  public ResultTable {
    columns = List.copyOf(columns);
    rows = rows.stream().map(List::copyOf).toList();
    parts = List.copyOf(parts);
  }

  /** Returns the cell of a row, counted from 0, in the column with exactly this name. */
  public Cell cell(int row, String column) {
    if (!columns.contains(column)) {
      throw new IllegalArgumentException(
          "there is no column " + column + "; the columns are " + String.join(", ", columns));
    }
    return rows.get(row).get(columns.indexOf(column));
  }

  private static BigDecimal plain(BigDecimal number) {
    BigDecimal stripped = number.stripTrailingZeros();
    return stripped.scale() < 0 ? stripped.setScale(0) : stripped;
  }
}
