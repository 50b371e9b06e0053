package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Prg;

/**
 * The linear hash of the checks: 128 XORs of random subsets of a list of rows. If a row is not
 * zero, all the sums are zero with probability 2^-128.
 */
final class RandomSums {
  static final int COUNT = 128;

  private static final int CHUNK_ROWS = 4096;
  private static final int TABLE = 1 << Byte.SIZE;

  private RandomSums() {}

  /**
   * Returns the sums, as rows of the same width. Row {@code i} is in sum {@code k} if bit {@code k}
   * of its 128 bits of the coin's stream is set.
   */
  static long[] of(long[] words, int width, int rows, byte[] coin) {
    // A row goes to one entry for each of its 16 bytes, and the entries are added up at the end.
    long[][] tables = new long[width][COUNT / Byte.SIZE * TABLE];
    Prg stream = new Prg(coin);
    for (int first = 0; first < rows; first += CHUNK_ROWS) {
      long[] subsets = stream.nextLongs(2 * Math.min(CHUNK_ROWS, rows - first));
      for (int column = 0; column < width; column++) {
        scatter(words, first * width + column, width, subsets, tables[column]);
      }
    }
    long[] sums = new long[COUNT * width];
    for (int column = 0; column < width; column++) {
      for (int k = 0; k < COUNT; k++) {
        sums[k * width + column] = gather(tables[column], k);
      }
    }
    return sums;
  }

  private static void scatter(long[] words, int at, int width, long[] subsets, long[] table) {
    for (int i = 0; i < subsets.length; i += 2, at += width) {
      long word = words[at];
      for (int b = 0; b < Long.BYTES; b++) {
        table[b * TABLE + ((int) (subsets[i] >>> (b * Byte.SIZE)) & 0xff)] ^= word;
        table[(Long.BYTES + b) * TABLE + ((int) (subsets[i + 1] >>> (b * Byte.SIZE)) & 0xff)] ^=
            word;
      }
    }
  }

  private static long gather(long[] table, int k) {
    int bit = 1 << (k % Byte.SIZE);
    long sum = 0;
    for (int entry = bit; entry < TABLE; entry = (entry + 1) | bit) {
      sum ^= table[k / Byte.SIZE * TABLE + entry];
    }
    return sum;
  }
}
