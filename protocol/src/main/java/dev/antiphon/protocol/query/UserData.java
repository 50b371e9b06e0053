package dev.antiphon.protocol.query;

import dev.antiphon.protocol.totals.internal.data.Doubles;
import dev.antiphon.protocol.totals.internal.data.MatrixData;
import dev.antiphon.protocol.totals.internal.data.StoredRows;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One user's private rows. Only their number is public, and not even that where people are
 * protected.
 */
public interface UserData {
  /** Returns the number of rows. */
  long rows();

  /**
   * Adds up every row for a statistic.
   *
   * @throws IllegalArgumentException if the statistic does not fit the declared columns; never
   *     because of what a cell holds
   */
  Tally tally(Statistic statistic);

  /**
   * Returns the same rows in the form in which a user keeps them. Rows from {@link #builder} or a
   * {@link RowLoader} are then added up with the same work for every table, and so is a vector of
   * {@link #ofRows}. Any other data stays as it is: how its time follows its cells is up to it.
   *
   * @param person the column by which the rows are sorted, or empty if rows are protected
   */
  default UserData arranged(String person) {
    return this;
  }

  /** Returns one number column with no gaps, a row for each value. */
  static UserData of(String column, double... values) {
    return builder().numbers(column, values).build();
  }

  /** Returns one text column, a row for each value; null is a gap. */
  static UserData ofText(String column, @Nullable String... values) {
    return builder().text(column, values).build();
  }

  /** Returns rows that each hold one number for every name, with no gaps. They are not copied. */
  static UserData ofRows(ColumnNames names, double[]... rows) {
    return new MatrixData(names, rows);
  }

  /** Returns a total made while streaming, which can answer only its own statistic. */
  static UserData of(Tally tally) {
    return new UserData() {
      @Override
      public long rows() {
        return tally.rows();
      }

      @Override
      public Tally tally(Statistic statistic) {
        if (!statistic.equals(tally.statistic())) {
          throw new IllegalArgumentException("these rows were added up for another statistic");
        }
        return tally;
      }
    };
  }

  /** Returns a user with no rows, who can still help to make noise. */
  static UserData empty() {
    return new UserData() {
      @Override
      public long rows() {
        return 0;
      }

      @Override
      public Tally tally(Statistic statistic) {
        return statistic.newTally();
      }
    };
  }

  /** Starts a table of several columns of one length. */
  static Builder builder() {
    return new Builder();
  }

  /** Collects copies of columns. A double is read as its shortest decimal form. */
  final class Builder {
    private final List<StoredRows.Named> columns = new ArrayList<>();

    private Builder() {}

    /** Adds a number column, and refuses a NaN in it. */
    public Builder numbers(String column, double... values) {
      Doubles.refuseGaps(values, i -> "row " + (i + 1) + " of the column \"" + column + "\"");
      columns.add(StoredRows.numbers(column, values, false));
      return this;
    }

    /** Adds a number column in which NaN is a gap. Every query of it needs a {@link Missing}. */
    public Builder numbersWithGaps(String column, double... values) {
      columns.add(StoredRows.numbers(column, values, true));
      return this;
    }

    /** Adds a text column in which null is a gap. */
    public Builder text(String column, @Nullable String... values) {
      columns.add(StoredRows.text(column, values));
      return this;
    }

    /** Refuses columns of different lengths, and a name given twice. */
    public UserData build() {
      return StoredRows.of(columns);
    }
  }
}
