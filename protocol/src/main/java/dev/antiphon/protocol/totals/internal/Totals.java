package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * One run of a {@link Program}: a block of rows at a time, one instruction at a time. What it does
 * and what it allocates follow from the program and the public number of rows alone. It is a
 * secret, and not safe for several threads.
 */
public final class Totals {
  private final Program program;
  private final Sums sums;
  private final long[] vector;
  private final Part.Adder[] adders;
  private final PersonRows personRows = new PersonRows();
  private int person;
  private long keptOfPerson;

  public Totals(Program program) {
    this.program = program;
    sums = new Sums(program.dimension(), program.unit().protectsPeople());
    vector = new long[program.isVector() ? program.dimension() : 0];
    adders =
        program.parts().stream()
            .map(part -> part.adder(program.blockRows()))
            .toArray(Part.Adder[]::new);
  }

  /**
   * Adds a table, and then made-up rows that add nothing until there have been {@code publicRows}.
   * Where people are protected, the table must hold all the rows of each of its people.
   */
  public void add(StoredTable table, long publicRows) {
    if ((program.unit().protectsPeople() && !table.isSorted()) || table.rows() > publicRows) {
      throw new IllegalStateException("the table does not fit the program's unit, or its rows");
    }
    RowBlock block = newBlock((int) Math.min(program.blockRows(), publicRows));
    for (long first = 0; first < publicRows; first += block.rows) {
      block.rows = (int) Math.min(program.blockRows(), publicRows - first);
      add(table, first, block);
    }
  }

  /** Adds one row of a program that {@link Program#isVector reads vectors}. NaN is a gap. */
  public void addVector(IntToDoubleFunction cells) {
    addVector(cells, -1);
  }

  /** Returns a task that adds one block of made-up rows, at the speed of any other. */
  public Runnable madeUpBlock(int columns) {
    StoredTable none = StoredTable.empty(columns);
    RowBlock block = newBlock(program.blockRows());
    block.rows = program.blockRows();
    return () -> add(none, 0, block);
  }

  /** Returns a new array of the totals, in grid points. */
  public long[] encode() {
    return sums.rounded();
  }

  private RowBlock newBlock(int capacity) {
    RowBlock block = new RowBlock(program.instructions.size(), capacity);
    for (int line = 0; line < block.values.length; line++) {
      if (program.instructions.get(line) instanceof Instruction.Constant constant
          && constant.value() != null) {
        Arrays.fill(block.values[line].high, constant.value().high());
        Arrays.fill(block.values[line].low, constant.value().low());
        Arrays.fill(block.values[line].known, 1);
      }
    }
    return block;
  }

  private void add(StoredTable table, long first, RowBlock block) {
    long end = table.rowsFor(program.unit());
    if (program.isVector()) {
      Lanes cell = block.values[0];
      addVector(column -> table.column(column).approximate(first, cell), (first - end) >> 63);
      return;
    }
    for (int line = 0; line < block.values.length; line++) {
      evaluate(program.instructions.get(line), table, first, block, block.values[line]);
    }
    Lanes groups = block.values[program.group.line()];
    for (int i = 0; i < block.rows; i++) {
      block.present[i] = (first + i - end) >> 63;
      block.counted[i] = block.present[i] & Masks.isPositive(groups.known[i]);
      block.groups[i] = (int) program.group.at(groups, i);
    }
    if (program.unit().protectsPeople()) {
      limitPeople(table, first, block);
    } else {
      System.arraycopy(block.present, 0, block.starts, 0, block.rows);
      System.arraycopy(block.present, 0, block.ends, 0, block.rows);
    }
    int start = 0;
    for (int i = 0; i < program.parts().size(); i++) {
      adders[i].add(block, sums, start);
      start += (int) program.parts().get(i).dimension();
    }
  }

  private void addVector(IntToDoubleFunction cells, long present) {
    ((VectorPart) program.parts().get(0)).add(cells, present, vector, sums);
  }

  private void evaluate(
      Instruction instruction, StoredTable table, long first, RowBlock block, Lanes out) {
    if (instruction instanceof Instruction.Load load) {
      table.column(load.column()).load(load.facet(), first, block.rows, out);
    } else if (instruction instanceof Instruction.Letter letter) {
      table.column(letter.column()).loadLetters(letter, first, block, out);
    } else if (instruction instanceof Instruction.Search search) {
      table.column(search.column()).search(search, first, block, out);
    } else if (instruction instanceof Instruction.Running running) {
      personRows.run(running, table, first, block, out);
    } else if (instruction instanceof Instruction.Last) {
      PersonRows.markLast(table, first, block.rows, out);
    } else if (instruction instanceof Instruction.Find find) {
      find.table().find(block.values[find.operand()], out, block.groups, block.rows);
    } else if (instruction instanceof Instruction.Apply apply) {
      List<Integer> lines = apply.operands();
      int last = lines.size() - 1;
      apply
          .operation()
          .apply(
              block.values[lines.get(0)],
              block.values[lines.get(Math.min(1, last))],
              block.values[lines.get(last)],
              out,
              block.rows);
    }
  }

  /**
   * Keeps the first rows of each person that are in a group. A person's rows lie together in a
   * random order, so those are a uniform sample, and no other person has a say in it.
   */
  private void limitPeople(StoredTable table, long first, RowBlock block) {
    long most = program.unit().maxRows();
    for (int i = 0; i < block.rows; i++) {
      long starts = table.startsPerson(first + i);
      block.starts[i] = starts;
      block.ends[i] = block.present[i] & table.endsPerson(first + i);
      block.grouped[i] = block.counted[i];
      person -= (int) starts;
      keptOfPerson = (keptOfPerson & ~starts) - block.counted[i];
      block.counted[i] &= ~Masks.less(most, keptOfPerson);
      block.people[i] = person;
    }
  }
}
