package dev.antiphon.protocol.totals.internal;

/**
 * Runs the instructions that read several rows of one person. A person's first row replaces the
 * bits of what came before, so that nothing of one person reaches the next, not even an overflow.
 */
final class PersonRows {
  private final Lanes soFar = new Lanes(1);
  private final Lanes next = new Lanes(1);
  private final Lanes joined = new Lanes(1);

  /** Goes on from the end of {@code out}, which holds the block before. */
  void run(Instruction.Running running, StoredTable table, long first, RowBlock block, Lanes out) {
    Lanes values = block.values[running.operand()];
    copy(out, out.high.length - 1, soFar, 0);
    for (int i = 0; i < block.rows; i++) {
      copy(values, i, next, 0);
      running.operation().apply(soFar, next, next, joined, 1);
      long starts = table.startsPerson(first + i);
      soFar.set(
          0,
          Masks.pick(starts, next.high[0], joined.high[0]),
          Masks.pick(starts, next.low[0], joined.low[0]),
          Masks.pick(starts, next.known[0], joined.known[0]));
      copy(soFar, 0, out, i);
    }
  }

  static void markLast(StoredTable table, long first, int rows, Lanes out) {
    for (int i = 0; i < rows; i++) {
      out.set(i, (double) -table.endsPerson(first + i), 0, 1);
    }
  }

  private static void copy(Lanes from, int i, Lanes to, int j) {
    to.set(j, from.high[i], from.low[i], from.known[i]);
  }
}
