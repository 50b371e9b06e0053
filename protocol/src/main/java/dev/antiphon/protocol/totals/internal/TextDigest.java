package dev.antiphon.protocol.totals.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.math.BigDecimal;
import java.security.SecureRandom;
import org.bouncycastle.crypto.macs.SipHash;
import org.bouncycastle.crypto.params.KeyParameter;

/**
 * Gives each text 64 bits, under a key that is made for this process. Two texts get the same by a
 * chance of about 2^-63, and a row would then match the wrong value, which leaks nothing.
 */
final class TextDigest {
  private static final Prg KEYS = Prg.from(new SecureRandom());
  private static final KeyParameter KEY = new KeyParameter(KEYS.nextBytes(16));
  private static final long FOR_DIGITS = KEYS.nextLong() | 1;
  private static final long FOR_PLACES = KEYS.nextLong() | 1;

  private TextDigest() {}

  static long of(String text) {
    BigDecimal number = PlainNumbers.parse(text);
    if (number != null) {
      return ofPlain(PlainNumbers.digits(number), number.scale());
    }
    SipHash hash = new SipHash();
    hash.init(KEY);
    for (int i = 0; i < text.length(); i++) {
      hash.update((byte) text.charAt(i));
      hash.update((byte) (text.charAt(i) >>> Byte.SIZE));
    }
    return hash.doFinal();
  }

  /** Returns the digest of a {@link PlainNumbers plain number}'s text, without writing it out. */
  static long ofPlain(long digits, long places) {
    return digits * FOR_DIGITS + places * FOR_PLACES;
  }
}
