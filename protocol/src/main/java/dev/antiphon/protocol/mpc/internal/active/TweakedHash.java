package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.Words;
import javax.crypto.Cipher;

/**
 * The tweakable circular correlation-robust hash of Guo, Katz, Wang and Yu: {@code p(p(x) ^ i) ^
 * p(x)}, where {@code p} is AES under a public key and the tweak {@code i} is the OT's number.
 */
final class TweakedHash {
  private static final int CHUNK_WORDS = 512;

  private TweakedHash() {}

  /** Replaces each 128-bit block by its hash, under a salt that no other list of OTs has. */
  static long[] apply(byte[] salt, long[] blocks) {
    Cipher cipher = Aes.blockCipher();
    Aes.rekey(cipher, salt, 0);
    byte[] in = new byte[CHUNK_WORDS * Long.BYTES];
    byte[] inner = new byte[in.length];
    byte[] outer = new byte[in.length];
    for (int first = 0; first < blocks.length; first += CHUNK_WORDS) {
      int words = Math.min(CHUNK_WORDS, blocks.length - first);
      Words.view(in, 0).put(blocks, first, words);
      Aes.apply(cipher, in, words * Long.BYTES, inner, 0);
      System.arraycopy(inner, 0, in, 0, words * Long.BYTES);
      for (int w = 0; w < words; w += 2) {
        Words.put(in, w * Long.BYTES, Words.get(in, w * Long.BYTES) ^ ((first + w) / 2));
      }
      Aes.apply(cipher, in, words * Long.BYTES, outer, 0);
      for (int w = 0; w < words; w++) {
        blocks[first + w] = Words.get(outer, w * Long.BYTES) ^ Words.get(inner, w * Long.BYTES);
      }
    }
    return blocks;
  }
}
