package dev.antiphon.protocol.totals.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Public pieces of text that must occur in this order, with anything between them. A search keeps
 * one bit for each character of the pieces, which is set where the text so far can end with it. So
 * it never backtracks, and every step is the same.
 */
public final class TextPattern {
  /** Stands in a piece for any one character. */
  public static final int ANY = -1;

  /** The most characters that the pieces have together. */
  public static final int MAX_LENGTH = Long.SIZE - 1;

  static final long START = 1;

  private static final int HALVES = 1 << Byte.SIZE;

  static final int BYTES = 2 * HALVES * Long.BYTES;

  /** For each byte of a character, the bits of the pieces' characters that have it. */
  private final long[] uppers = new long[HALVES];

  private final long[] lowers = new long[HALVES];

  /** The bits that stay set: the start, and the end of each piece. */
  private long ends = START;

  private int length;
  private final int steps;
  private final List<List<Integer>> pieces;

  /** {@code steps} is how many characters of a text are searched. */
  public TextPattern(List<List<Integer>> pieces, int steps) {
    this.steps = steps;
    this.pieces = List.copyOf(pieces);
    for (List<Integer> piece : pieces) {
      for (int character : piece) {
        if (++length > MAX_LENGTH) {
          throw new IllegalStateException("the pieces do not fit one word");
        }
        for (int half = 0; half < HALVES; half++) {
          uppers[half] |= character == ANY || character / HALVES == half ? 1L << length : 0;
          lowers[half] |= character == ANY || character % HALVES == half ? 1L << length : 0;
        }
      }
      ends |= 1L << length;
    }
  }

  int steps() {
    return steps;
  }

  /** Takes a character plus one, or 0 beyond the end. */
  long next(long state, long letter) {
    int character = (int) letter - 1;
    long fits = uppers[(character >> Byte.SIZE) & (HALVES - 1)] & lowers[character & (HALVES - 1)];
    return ((state << 1) & fits & (-letter >> 63)) | (state & ends);
  }

  /** Returns 1 or 0. */
  long isFound(long state) {
    return (state >>> length) & 1;
  }

  /** A program searches once for equal patterns. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TextPattern pattern
        && pieces.equals(pattern.pieces)
        && steps == pattern.steps;
  }

  @Override
  public int hashCode() {
    return pieces.hashCode();
  }
}
