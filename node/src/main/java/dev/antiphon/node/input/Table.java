package dev.antiphon.node.input;

import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.RowLoader;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A compact copy in memory of some columns of a file. Every cell is checked when the table is
 * loaded, so whether a statistic can be tallied depends on the declared columns alone. Immutable.
 */
public final class Table implements UserData {
  private static final Logger LOG = LoggerFactory.getLogger(Table.class);

  private static final String TOO_LARGE =
      "the columns need more than half of the heap, with any that they replace; offer fewer, or raise -Xmx in JAVA_OPTS";

  private final List<Column> columns;
  private final UserData rows;
  private final long bytes;
  private final long maxBytes;

  private Table(List<Column> columns, UserData rows, long maxBytes) {
    this.columns = columns;
    this.rows = rows;
    this.maxBytes = maxBytes;
    bytes = RowLoader.bytesOf(rows);
  }

  /**
   * Reads the given columns of a file. With {@link FileSettings#ofPolicy}, errors are safe to log.
   * It logs a warning for what may have been misread and no setting settles, such as blank rows.
   *
   * @throws IllegalArgumentException if the file does not fit the columns, or needs more than half
   *     of the heap
   */
  public static Table load(DataFile file, List<Column> columns) {
    return load(file, columns, LOG::warn);
  }

  /** Loads likewise, and hands each warning over in place of logging it. */
  public static Table load(DataFile file, List<Column> columns, Consumer<String> warnings) {
    return load(file, columns, Runtime.getRuntime().maxMemory() / 2, warnings);
  }

  /** Loads the table that is to replace this one. The two share the half of the heap. */
  public Table loadSuccessor(DataFile file, List<Column> wanted) {

    return load(file, wanted, Runtime.getRuntime().maxMemory() / 2 - bytes, LOG::warn);
  }

  static Table load(DataFile file, List<Column> columns, long maxBytes, Consumer<String> warnings) {
    RowLoader loader = new RowLoader(columns);
    file.read(
        columns,
        row -> {
          loader.add(row);
          if (loader.bytes() > maxBytes) {
            throw file.errors().inFile(TOO_LARGE);
          }
        },
        reader ->
            Stream.concat(reader.ownersWarnings().stream(), reader.warnings().stream())
                .forEach(warnings));
    return new Table(List.copyOf(columns), loader.finish(), maxBytes);
  }

  /**
   * Returns it with each person's rows together, as a user that protects people keeps them. A user
   * does that itself when it is given a table, so this only moves the work to the caller's thread.
   *
   * @param person the person column, or empty for the table as it is
   * @throws IllegalArgumentException if it needs more than its half of the heap in that order
   */
  public Table sortedBy(String person) {
    Table sorted = new Table(columns, rows.arranged(person), maxBytes);
    if (sorted.bytes > maxBytes) {
      throw new IllegalArgumentException("sorted by person, " + TOO_LARGE);
    }
    return sorted;
  }

  @Override
  public UserData arranged(String person) {
    return rows.arranged(person);
  }

  @Override
  public long rows() {
    return rows.rows();
  }

  /**
   * {@inheritDoc}
   *
   * <p>A number column can also be read as text.
   *
   * @throws IllegalArgumentException if the statistic wants a column that was not loaded, numbers
   *     from a text column, or no gaps in a column that may have them
   */
  @Override
  public Tally tally(Statistic statistic) {
    statistic.columns().forEach(this::require);
    return rows.tally(statistic);
  }

  private void require(Column wanted) {
    String name = "column " + FileErrors.printable(wanted.name());
    for (int i = 0; i < columns.size(); i++) {
      Column offered = columns.get(i);
      if (Column.fold(offered.name()).equals(Column.fold(wanted.name()))) {
        if (wanted.type() == Column.Type.NUMBER && offered.type() != Column.Type.NUMBER) {
          throw new IllegalArgumentException(name + " holds text, not numbers");
        }
        if (offered.gaps() && !wanted.gaps()) {
          throw new IllegalArgumentException(
              name + " may have gaps; use --missing NUMBER or --missing skip");
        }
        return;
      }
    }
    throw new IllegalArgumentException(name + " is not offered");
  }
}
