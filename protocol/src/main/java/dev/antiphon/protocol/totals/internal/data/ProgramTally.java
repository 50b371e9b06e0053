package dev.antiphon.protocol.totals.internal.data;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.totals.internal.Program;
import dev.antiphon.protocol.totals.internal.StoredColumn;
import dev.antiphon.protocol.totals.internal.StoredTable;
import dev.antiphon.protocol.totals.internal.Totals;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds up rows as they come. It stores some, runs the program on them, and drops them; where people
 * are protected, or a model is fitted, it keeps all until the end. Storing takes a time that
 * follows the cells, so a user that must hide that keeps {@link StoredRows}.
 */
public final class ProgramTally implements Tally {
  /** It looks at the size of what it has stored every so many rows. */
  private static final int ROWS_BETWEEN_LOOKS = 256;

  private static final int MOST_BYTES = 128 << 10;

  /** The most memory that a row of a new person takes, beside its cells, and that of a cell. */
  private static final int PERSON_BYTES = 160;

  private static final int CELL_BYTES = 24;

  private final Statistic statistic;
  private final Program program;
  private final List<Column> columns;

  /** The places of the columns that the program reads. */
  private final int[] read;

  private final boolean vector;
  private final @Nullable People people;
  private final int personColumn;
  private @Nullable Totals totals;

  /** All the rows, if it keeps them, in their one order. It is null once more have come. */
  private @Nullable StoredTable whole;

  private List<StoredColumn> stored = List.of();
  private long storedRows;
  private long rows;

  /** The program must be the statistic's. */
  public ProgramTally(Statistic statistic, Program program) {
    this.statistic = statistic;
    this.program = program;
    columns = statistic.columns();
    read = program.columnsRead();
    vector = program.isVector();
    people = program.unit().protectsPeople() ? new People() : null;
    personColumn = people == null ? -1 : People.placeIn(columns, program.unit().person());
  }

  /** Returns about the most memory that it takes for so many rows, beside the program's. */
  public static long bytes(Program program, long rows) {
    return keepsRows(program)
        ? Math.min(rows, 1L << 40)
            * (PERSON_BYTES + (long) CELL_BYTES * program.columnsRead().length)
        : MOST_BYTES;
  }

  @Override
  public Statistic statistic() {
    return statistic;
  }

  @Override
  public void add(Row row) {
    rows++;
    if (vector) {
      totals().addVector(row::approximate);
      return;
    }
    if (storedRows++ == 0) {
      stored = Stream.generate(StoredColumn::new).limit(columns.size()).toList();
    }
    for (int i : read) {
      if (columns.get(i).type() == Column.Type.NUMBER) {
        stored.get(i).addNumber(row.number(i));
      } else {
        stored.get(i).add(row.spelled(i), row.text(i));
      }
    }
    whole = null;
    if (people != null) {
      people.add(row.folded(personColumn));
    } else if (!keepsRows(program)
        && storedRows % ROWS_BETWEEN_LOOKS == 0
        && stored.stream().mapToLong(StoredColumn::bytes).sum() > MOST_BYTES) {
      flush();
    }
  }

  /** Starts it with a table of the statistic's columns. */
  void start(StoredTable table) {
    rows = table.rows();
    if (!keepsRows(program)) {
      totals().add(table, table.rows());
      return;
    } else if (people != null) {
      people.addAll(table, personColumn);
    }
    stored = table.copies();
    storedRows = table.rows();
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public long[] encode() {
    if (keepsRows(program)) {
      return encode(program);
    }
    flush();
    return totals().encode();
  }

  /** Runs a program on the rows that it has kept: its own, or another round of the same fit. */
  public long[] encode(Program round) {
    if (!keepsRows(program) || !round.unit().equals(program.unit())) {
      throw new IllegalStateException("these rows were not kept for that program");
    } else if (whole == null) {
      StoredTable table = new StoredTable(stored, storedRows);
      whole = people == null ? table : people.sort(table);
    }
    Totals run = new Totals(round);
    run.add(whole, storedRows);
    return run.encode();
  }

  private static boolean keepsRows(Program program) {
    return program.unit().protectsPeople() || program.isFit();
  }

  private void flush() {
    totals().add(new StoredTable(stored, storedRows), storedRows);
    stored = List.of();
    storedRows = 0;
  }

  private Totals totals() {
    if (totals == null) {
      totals = new Totals(program);
    }
    return totals;
  }
}
