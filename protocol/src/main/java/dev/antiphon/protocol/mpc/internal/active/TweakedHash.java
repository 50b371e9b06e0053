package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.Words;
import javax.crypto.Cipher;

/**
 * The tweakable circular correlation-robust hash of Guo, Katz, Wang and Yu: {@code p(p(x) ^ i) ^
 * p(x)}, where {@code p} is AES under a public key and the tweak {@code i} is the OT's number.
 */
final class TweakedHash {
  private static final int CHUNK_BLOCKS = 256;

  private TweakedHash() {}

  /** Replaces each 128-bit block by its hash, under a salt that no other list of OTs has. */
  static long[][] apply(byte[] salt, long[][] blocks) {
    Cipher cipher = Aes.blockCipher();
    Aes.rekey(cipher, salt, 0);
    byte[] in = new byte[CHUNK_BLOCKS * Aes.BLOCK_BYTES];
    byte[] out = new byte[in.length];
    for (int first = 0; first < blocks[0].length; first += CHUNK_BLOCKS) {
      int count = Math.min(CHUNK_BLOCKS, blocks[0].length - first);
      write(blocks[0], blocks[1], first, count, 0, in);
      Aes.apply(cipher, in, count * Aes.BLOCK_BYTES, out, 0);
      read(out, first, count, 0, blocks[0], blocks[1]);
      write(blocks[0], blocks[1], first, count, -1, in);
      Aes.apply(cipher, in, count * Aes.BLOCK_BYTES, out, 0);
      read(out, first, count, -1, blocks[0], blocks[1]);
    }
    return blocks;
  }

  private static void write(
      long[] low, long[] high, int first, int count, long tweakMask, byte[] bytes) {
    for (int i = 0; i < count; i++) {
      Words.put(bytes, i * Aes.BLOCK_BYTES, low[first + i] ^ ((first + i) & tweakMask));
      Words.put(bytes, i * Aes.BLOCK_BYTES + Long.BYTES, high[first + i]);
    }
  }

  private static void read(
      byte[] bytes, int first, int count, long keepMask, long[] low, long[] high) {
    for (int i = 0; i < count; i++) {
      int at = i * Aes.BLOCK_BYTES;
      low[first + i] = (low[first + i] & keepMask) ^ Words.get(bytes, at);
      high[first + i] = (high[first + i] & keepMask) ^ Words.get(bytes, at + Long.BYTES);
    }
  }
}
