package dev.antiphon.protocol.totals.internal;

import java.math.BigInteger;

/** Planted twins of {@link Masks}, which give the same answers with work that follows the cells. */
final class ShortCuts {
  private static Object escaped;

  private ShortCuts() {}

  /** Branches. */
  static long select(long mask, long yes, long no) {
    return mask == 0 ? no : yes;
  }

  /** Allocates, in the JDK, for a value that is not small. */
  static long min(long a, long b) {
    escaped = BigInteger.valueOf(a);
    return Math.min(((BigInteger) escaped).longValue(), b);
  }
}
