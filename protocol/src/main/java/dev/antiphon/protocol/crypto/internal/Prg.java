package dev.antiphon.protocol.crypto.internal;

import java.math.BigInteger;
import java.nio.LongBuffer;
import java.security.SecureRandom;
import javax.crypto.Cipher;

/** AES-256 in counter mode, as a stream of exactly uniform integers. Not thread-safe. */
public final class Prg {
  public static final int SEED_BYTES = 32;
  private static final int BUFFER_BYTES = 1024;
  private static final byte[] ZEROS = new byte[BUFFER_BYTES];

  private final Cipher cipher;
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private final LongBuffer words = Words.view(buffer, 0);
  private int position = BUFFER_BYTES;

  /** Expands a seed; whoever else holds the seed gets the same stream. */
  public Prg(byte[] seed) {
    if (seed.length != SEED_BYTES) {
      throw new IllegalArgumentException("a seed has " + SEED_BYTES + " bytes");
    }
    cipher = Aes.counterMode(seed);
  }

  public static Prg from(SecureRandom random) {
    byte[] seed = new byte[SEED_BYTES];
    random.nextBytes(seed);
    return new Prg(seed);
  }

  public long nextLong() {
    refill();
    long value = Words.get(buffer, position);
    position += Long.BYTES;
    return value;
  }

  public long[] nextLongs(int count) {
    long[] values = new long[count];
    for (int done = 0; done < count; ) {
      refill();
      int piece = Math.min(count - done, (BUFFER_BYTES - position) / Long.BYTES);
      words.get(position / Long.BYTES, values, done, piece);
      position += piece * Long.BYTES;
      done += piece;
    }
    return values;
  }

  private void refill() {
    if (position == BUFFER_BYTES) {
      Aes.apply(cipher, ZEROS, BUFFER_BYTES, buffer);
      position = 0;
    }
  }

  public byte[] nextBytes(int count) {
    byte[] bytes = new byte[count];
    long word = 0;
    for (int i = 0; i < count; i++) {
      word = i % Long.BYTES == 0 ? nextLong() : word >>> Byte.SIZE;
      bytes[i] = (byte) word;
    }
    return bytes;
  }

  /** Returns an exactly uniform integer in {@code [0, bound)}. */
  public long below(long bound) {
    if (bound <= 0) {
      throw new IllegalArgumentException("the bound must be positive");
    }
    // Lemire's method on 63 bits: the low part of the product is rejected where it is biased.
    while (true) {
      long draw = nextLong() >>> 1;
      long product = draw * bound;
      long low = product & Long.MAX_VALUE;
      if (low >= bound || low >= (Long.MAX_VALUE - bound + 1) % bound) {
        return (Math.multiplyHigh(draw, bound) << 1) | (product >>> 63);
      }
    }
  }

  /** Returns an exactly uniform integer in {@code [0, bound)}. */
  public BigInteger below(BigInteger bound) {
    if (bound.bitLength() < Long.SIZE || bound.signum() < 0) {
      return BigInteger.valueOf(below(bound.longValueExact()));
    }
    int bytes = (bound.bitLength() + 7) / 8;
    while (true) {
      BigInteger draw =
          new BigInteger(1, nextBytes(bytes)).shiftRight(8 * bytes - bound.bitLength());
      if (draw.compareTo(bound) < 0) {
        return draw;
      }
    }
  }
}
