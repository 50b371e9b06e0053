package dev.antiphon.protocol.mpc.internal;

/** A matrix of 128 long rows, and its transposition. */
public final class BitMatrix {
  public static final int ROWS = 128;

  private static final long[] MASKS = {
    0x5555555555555555L,
    0x3333333333333333L,
    0x0f0f0f0f0f0f0f0fL,
    0x00ff00ff00ff00ffL,
    0x0000ffff0000ffffL,
    0x00000000ffffffffL
  };

  private BitMatrix() {}

  /**
   * Transposes each 64 by 64 block in place: bit {@code k} of {@code rows[j][w]} and bit {@code j}
   * of {@code rows[k][w]} change places, within each group of 64 rows. Swapping along whole rows
   * lets the compiler use vector instructions.
   */
  public static void transpose(long[][] rows, int words) {
    for (int group = 0; group < rows.length; group += Long.SIZE) {
      // Three stages at a time touch eight rows, which fit the first-level cache.
      for (int base = 0; base < Long.SIZE; base += 8) {
        eightRows(rows, group + base, 0, words);
      }
      for (int base = 0; base < 8; base++) {
        eightRows(rows, group + base, 3, words);
      }
    }
  }

  private static void eightRows(long[][] rows, int first, int firstStage, int words) {
    for (int stage = firstStage; stage < firstStage + 3; stage++) {
      int distance = 1 << stage;
      for (int i = 0; i < 8; i++) {
        int row = first + (i << firstStage);
        if ((row & distance) == 0) {
          swap(rows[row], rows[row + distance], distance, MASKS[stage], words);
        }
      }
    }
  }

  private static void swap(long[] upper, long[] lower, int distance, long mask, int words) {
    for (int w = 0; w < words; w++) {
      long a = upper[w];
      long b = lower[w];
      long moved = ((a >>> distance) ^ b) & mask;
      upper[w] = a ^ (moved << distance);
      lower[w] = b ^ moved;
    }
  }
}
