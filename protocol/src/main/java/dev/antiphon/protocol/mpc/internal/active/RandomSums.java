package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Prg;

/**
 * The linear hash of the checks: 128 XORs of random subsets of a table's rows. If a row is not
 * zero, all the sums are zero with probability 2^-128.
 */
final class RandomSums {
  static final int COUNT = 128;

  private static final int CHUNK_ROWS = 2048;
  private static final int BYTES = COUNT / Byte.SIZE;
  private static final int ENTRIES = 1 << Byte.SIZE;

  private RandomSums() {}

  /**
   * Returns the sums of each column's first rows. Row {@code i} is in sum {@code k} if bit {@code
   * k} of its 128 bits of the coin's stream is set.
   */
  static long[][] of(long[][] columns, int rows, byte[] coin) {
    // For each of its 16 bytes a row goes to one entry of a table, two columns at a time, and the
    // entries are added up at the end.
    long[][][] tables = new long[(columns.length + 1) / 2][BYTES][2 * ENTRIES];
    byte[][] entries = new byte[BYTES][CHUNK_ROWS];
    Prg stream = new Prg(coin);
    for (int first = 0; first < rows; first += CHUNK_ROWS) {
      int count = Math.min(CHUNK_ROWS, rows - first);
      split(stream.nextLongs(2 * count), entries);
      for (int c = 0; c < columns.length; c += 2) {
        long[] second = columns[Math.min(c + 1, columns.length - 1)];
        for (int b = 0; b < BYTES; b++) {
          scatter(columns[c], second, first, count, entries[b], tables[c / 2][b]);
        }
      }
    }
    long[][] sums = new long[columns.length][COUNT];
    for (int c = 0; c < columns.length; c++) {
      for (int k = 0; k < COUNT; k++) {
        sums[c][k] = gather(tables[c / 2][k / Byte.SIZE], c % 2, 1 << (k % Byte.SIZE));
      }
    }
    return sums;
  }

  private static void split(long[] subsets, byte[][] entries) {
    for (int b = 0; b < BYTES; b++) {
      for (int i = 0; i < subsets.length / 2; i++) {
        entries[b][i] = (byte) (subsets[2 * i + b / Long.BYTES] >>> (b * Byte.SIZE));
      }
    }
  }

  private static void scatter(
      long[] a, long[] b, int first, int count, byte[] entries, long[] table) {
    for (int i = 0; i < count; i++) {
      int at = 2 * (entries[i] & 0xff);
      table[at] ^= a[first + i];
      table[at + 1] ^= b[first + i];
    }
  }

  private static long gather(long[] table, int column, int bit) {
    long sum = 0;
    for (int entry = bit; entry < ENTRIES; entry = (entry + 1) | bit) {
      sum ^= table[2 * entry + column];
    }
    return sum;
  }
}
