package dev.antiphon.protocol.query;

/**
 * One user's totals for one statistic. It is a secret, and not safe for several threads.
 *
 * <p>No method throws because of what a cell holds, and no row changes how another is read: either
 * would tell the server something about the data.
 */
public interface Tally {
  /** Returns what is being added up. */
  Statistic statistic();

  /** Adds a row that shows the statistic's {@link Statistic#columns() columns}. */
  void add(Row row);

  /** Returns the number of rows added, which is public unless people are protected. */
  long rows();

  /** Returns a new array of the totals in grid points, one for each coordinate. */
  long[] encode();
}
