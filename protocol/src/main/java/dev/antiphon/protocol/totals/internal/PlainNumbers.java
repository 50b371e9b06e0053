package dev.antiphon.protocol.totals.internal;

import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * Numbers that are stored as their digits and their decimal places, such as {@code -12.50}. Their
 * text follows from those, so it is not stored.
 */
final class PlainNumbers {
  private static final int MAX_POWER = 18;
  static final int MAX_LENGTH = Pair.MAX_PLACES + 3;
  private static final long[] POWERS = new long[MAX_POWER + 1];

  /** For each power, its reciprocal less 2^64, and the shift that goes with that. */
  private static final long[] RECIPROCALS = new long[MAX_POWER + 1];

  private static final int[] SHIFTS = new int[MAX_POWER + 1];

  static {
    POWERS[0] = 1;
    for (int i = 1; i <= MAX_POWER; i++) {
      POWERS[i] = 10 * POWERS[i - 1];
      SHIFTS[i] = Long.SIZE - 1 - Long.numberOfLeadingZeros(POWERS[i]);
      RECIPROCALS[i] =
          BigInteger.ONE
                  .shiftLeft(Long.SIZE + SHIFTS[i])
                  .divide(BigInteger.valueOf(POWERS[i]))
                  .longValue()
              + 1;
    }
  }

  private PlainNumbers() {}

  /**
   * Returns whether a number can be stored so. Beyond 2^53 its pair depends on its trailing zeros,
   * so it may have none.
   */
  static boolean fits(BigDecimal number) {
    if (number.scale() < 0 || number.scale() > Pair.MAX_PLACES) {
      return false;
    }
    return number.precision() <= 15
        || (number.unscaledValue().abs().bitLength() < Long.SIZE
            && (number.scale() == 0 || digits(number) % 10 != 0));
  }

  static long digits(BigDecimal number) {
    return number.scaleByPowerOfTen(number.scale()).longValue();
  }

  /** Returns the number of which this is exactly the text, if it fits. */
  static @Nullable BigDecimal parse(String text) {
    boolean plausible = !text.isEmpty() && text.length() <= MAX_LENGTH;
    int points = 0;
    for (int i = text.startsWith("-") ? 1 : 0; plausible && i < text.length(); i++) {
      char c = text.charAt(i);
      plausible = (c >= '0' && c <= '9') || (c == '.' && points++ == 0);
    }
    if (!plausible || !Character.isDigit(text.charAt(text.length() - 1))) {
      return null;
    }
    BigDecimal number = new BigDecimal(text);
    return fits(number) && number.toPlainString().equals(text) ? number : null;
  }

  /** Returns the length of the text, with no branch. */
  static long length(long digits, long places) {
    return figures(Masks.abs(digits), places) - (digits >> 63) - Masks.less(0, places);
  }

  private static long figures(long size, long places) {
    // 1233 / 4096 is just under the logarithm of 2.
    int guess = ((Long.SIZE - Long.numberOfLeadingZeros(size)) * 1233) >>> 12;
    return Masks.clamp(guess + 1 + Masks.less(size, POWERS[guess]), places + 1, MAX_LENGTH);
  }

  /** Returns a character of the text plus one, or 0 beyond its end, with no branch. */
  static long letter(long digits, long places, int at) {
    long size = Masks.abs(digits);
    long length = figures(size, places);
    long place = at + (digits >> 63);
    long hasPoint = Masks.less(0, places);
    long isPoint = hasPoint & ~Masks.differs(place, length - places);
    long power = length - 1 - place - (hasPoint & Masks.less(length - places, place));
    long leading = divide(size, (int) Masks.clamp(power, 0, MAX_POWER));
    long digit = (leading - 10 * divide(leading, 1)) & Masks.less(power, MAX_POWER + 1);
    long letter = Masks.select(isPoint, '.' + 1, ('0' + 1 + digit) & ~(power >> 63));
    return Masks.select(place >> 63, '-' + 1, letter);
  }

  /**
   * Divides by a power of ten with a multiplication, since the time of a division follows its
   * operands.
   */
  static long divide(long size, int power) {
    return (Math.multiplyHigh(size, RECIPROCALS[power]) + size) >>> SHIFTS[power];
  }
}
