package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.util.Arrays;

/**
 * The linear hash of the checks: 128 XORs of random subsets of a table's rows. If a row is not
 * zero, all the sums are zero with probability 2^-128.
 */
final class RandomSums {
  static final int COUNT = 128;

  /** How many sums one table serves. It then fits the first-level cache. */
  private static final int TABLE_BITS = 11;

  private RandomSums() {}

  /**
   * Returns the sums of each column's first rows. The coin's stream gives a word for each row,
   * whose bits say which of the first 64 sums it is in, and then one for each row for the others.
   */
  static long[][] of(long[][] columns, int rows, byte[] coin) {
    long[][] sums = new long[columns.length][COUNT];
    long[] table = new long[1 << TABLE_BITS];
    Prg stream = new Prg(coin);
    for (int first = 0; first < COUNT; first += Long.SIZE) {
      long[] subsets = stream.nextLongs(rows);
      for (int c = 0; c < columns.length; c++) {
        for (int shift = 0; shift < Long.SIZE; shift += TABLE_BITS) {
          Arrays.fill(table, 0);
          scatter(columns[c], subsets, shift, table);
          for (int bit = Math.min(TABLE_BITS, Long.SIZE - shift) - 1; bit >= 0; bit--) {
            sums[c][first + shift + bit] = foldUpperHalf(table, 1 << bit);
          }
        }
      }
    }
    return sums;
  }

  /** Adds each row to the entry that some bits of its word name. */
  private static void scatter(long[] column, long[] subsets, int shift, long[] table) {
    int mask = table.length - 1;
    for (int i = 0; i < subsets.length; i++) {
      table[(int) (subsets[i] >>> shift) & mask] ^= column[i];
    }
  }

  /** Returns the sum of the entries that have the highest bit, and takes that bit off them. */
  private static long foldUpperHalf(long[] table, int half) {
    long sum = 0;
    for (int entry = 0; entry < half; entry++) {
      sum ^= table[half + entry];
      table[entry] ^= table[half + entry];
    }
    return sum;
  }
}
