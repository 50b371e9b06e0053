package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;

/** For each group, a count of the rows or the people that have a value. */
public final class CountPart extends Part {
  private final int line;
  private final boolean people;

  /**
   * @param line the instruction that is NULL in the rows that do not count
   * @param people whether a person counts once in a group, however many of its rows do
   */
  public CountPart(Grouping grouping, int line, boolean people) {
    super(grouping);
    if (people && !grouping.unit().protectsPeople()) {
      throw new IllegalStateException("only a program that protects people can count them");
    }
    this.line = line;
    this.people = people;
  }

  @Override
  public Kind kind() {
    return Kind.COUNT;
  }

  @Override
  public long dimension() {
    return grouping.groups();
  }

  @Override
  public int steps() {
    return people ? Math.min(grouping.rowMoves(), grouping.groups()) : grouping.steps(0, 1, 1);
  }

  @Override
  public int stepsInOneTotal() {
    return people ? 1 : grouping.unit().maxRows();
  }

  @Override
  public BigInteger squaredMove() {
    long row = ROW_POINTS * ROW_POINTS;
    return people
        ? BigInteger.valueOf(steps() * row)
        : grouping.squaredMove(row, 0, grouping.groups() > 1);
  }

  @Override
  Adder adder(int rows) {
    return people ? new OncePerPerson() : this::add;
  }

  @Override
  void add(RowBlock block, Sums sums, int start) {
    Lanes value = block.values[line];
    for (int i = 0; i < block.rows; i++) {
      sums.count(start + block.groups[i], block.has(value, i));
    }
  }

  /**
   * Looks at all of a person's rows, and counts the person in the first groups that they reach, at
   * most one for each row that the unit allows.
   */
  private final class OncePerPerson implements Adder {
    private long groupsOfPerson;

    @Override
    public void add(RowBlock block, Sums sums, int start) {
      Lanes value = block.values[line];
      for (int i = 0; i < block.rows; i++) {
        groupsOfPerson &= ~block.starts[i];
        long counts =
            block.grouped[i]
                & Masks.isPositive(value.known[i])
                & Masks.less(groupsOfPerson, grouping.rowMoves());
        groupsOfPerson -= sums.countOnce(start + block.groups[i], counts, block.people[i]);
      }
    }
  }
}
