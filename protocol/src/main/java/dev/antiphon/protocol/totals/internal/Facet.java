package dev.antiphon.protocol.totals.internal;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A way to read a cell as a number of fixed width. A cell that has no such reading is NULL.
 *
 * @param exactCase whether its text keeps its letter case
 * @param word which {@link #WORD_LENGTH} characters a word is
 */
public record Facet(Kind kind, boolean exactCase, int word) {
  public static final int WORD_LENGTH = 6;
  public static final Facet NUMBER = new Facet(Kind.NUMBER, false, 0);
  public static final Facet SPELLED = new Facet(Kind.SPELLED, false, 0);
  public static final Facet DATE = new Facet(Kind.DATE, false, 0);
  public static final Facet TIMESTAMP = new Facet(Kind.TIMESTAMP, false, 0);

  /** What is read. */
  public enum Kind {
    NUMBER,
    /** The number that its text also equals: none for a code such as 007. */
    SPELLED,
    DATE,

    /** Microseconds from 1970. */
    TIMESTAMP,

    /** A digest of its text, for equality. */
    DIGEST,
    /** Some characters of its text, in the order of the alphabet. */
    WORD,

    /** How many characters its text has. */
    LENGTH
  }

  /**
   * Returns whether a number has its pair to itself, and so can stand for the text that spells it.
   */
  public static boolean isSpelled(@Nullable BigDecimal number) {
    return number != null
        && (number.signum() == 0
            || (number.precision() <= 30
                && Math.abs((long) number.precision() - number.scale()) < 100));
  }

  /** Returns the digest or the word of a public text, which is already folded. */
  public Pair of(String text) {
    if (kind == Kind.DIGEST) {
      return Pair.ofBits(TextDigest.of(text));
    }
    Lanes one = new Lanes(1);
    for (int at = word * WORD_LENGTH; at < (word + 1) * WORD_LENGTH; at++) {
      addLetter(at, at < text.length() ? text.charAt(at) + 1 : 0, one, 0);
    }
    return new Pair(one.high[0], one.low[0]);
  }

  /** Takes a character plus one, or 0 beyond the end. Each double has room for three. */
  static void addLetter(int at, long letter, Lanes out, int i) {
    int place = WORD_LENGTH - 1 - at % WORD_LENGTH;
    double value = (double) (letter << (17 * (place % 3)));
    int upper = place / 3;
    out.high[i] += upper * 0x1p51 * value;
    out.low[i] += (1 - upper) * value;
  }
}
