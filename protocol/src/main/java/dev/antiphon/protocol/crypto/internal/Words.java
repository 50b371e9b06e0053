package dev.antiphon.protocol.crypto.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;

/** Little-endian 64-bit words in byte arrays. */
public final class Words {
  private static final VarHandle VIEW =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  public static long get(byte[] bytes, int offset) {
    return (long) VIEW.get(bytes, offset);
  }

  public static void get(byte[] bytes, int offset, long[] words, int count) {
    view(bytes, offset).get(words, 0, count);
  }

  public static void put(byte[] bytes, int offset, long word) {
    VIEW.set(bytes, offset, word);
  }

  public static void put(byte[] bytes, int offset, long[] words) {
    view(bytes, offset).put(words);
  }

  public static byte[] toBytes(long[] words) {
    byte[] bytes = new byte[words.length * Long.BYTES];
    put(bytes, 0, words);
    return bytes;
  }

  public static long[] fromBytes(byte[] bytes) {
    if (bytes.length % Long.BYTES != 0) {
      throw new IllegalArgumentException("not a whole number of words");
    }
    long[] words = new long[bytes.length / Long.BYTES];
    get(bytes, 0, words, words.length);
    return words;
  }

  /** XORs {@code from} into {@code into}. */
  public static void xor(long[] from, long[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] ^= from[i];
    }
  }

  /** XORs part of {@code from} into part of {@code into}. */
  public static void xor(byte[] from, int fromOffset, byte[] into, int intoOffset, int length) {
    for (int i = 0; i < length; i++) {
      into[intoOffset + i] ^= from[fromOffset + i];
    }
  }

  /** Adds ring elements to {@code into}, modulo 2^64. */
  public static void add(long[] from, long[] into) {
    if (from.length != into.length) {
      throw new IllegalArgumentException("expected " + into.length + " ring elements");
    }
    for (int i = 0; i < into.length; i++) {
      into[i] += from[i];
    }
  }

  public static LongBuffer view(byte[] bytes, int offset) {
    return ByteBuffer.wrap(bytes).position(offset).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
  }
}
