package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.ChainedAes;
import dev.antiphon.protocol.crypto.internal.Words;

/**
 * The tweakable circular correlation-robust hash of Guo, Katz, Wang and Yu: {@code p(p(x) ^ i) ^
 * p(x)}, where {@code p} is the inverse of AES under a public key and the tweak {@code i} is the
 * OT's number.
 */
final class TweakedHash {
  /** A zero block starts each call of the cipher, so the next one is unchained. */
  private static final int CHUNK_BLOCKS = 255;

  private final ChainedAes cipher = new ChainedAes();
  private final byte[] inner = new byte[(CHUNK_BLOCKS + 1) * Aes.BLOCK_BYTES];
  private final byte[] outer = new byte[inner.length];
  private final byte[] chained = new byte[inner.length];

  /** Takes a salt that no other list of OTs has. */
  TweakedHash(byte[] salt) {
    cipher.rekey(salt, 0);
  }

  /**
   * Hashes the blocks in two columns of shares, each XORed with a shift, and XORs the hashes in.
   */
  void add(MacShares shares, int column, long[] shift, long[][] into) {
    for (int first = 0; first < shares.count; first += CHUNK_BLOCKS) {
      int count = Math.min(CHUNK_BLOCKS, shares.count - first);
      for (int half = 0; half < GlobalKey.WORDS; half++) {
        fillInner(shares.columns[column + half], shares.first + first, count, shift[half], half);
      }
      cipher.apply(inner, count + 1, chained);
      for (int half = 0; half < GlobalKey.WORDS; half++) {
        fillOuter(first, count, half, into[half]);
      }
      cipher.apply(outer, count + 1, chained);
      for (int half = 0; half < GlobalKey.WORDS; half++) {
        addOuter(first, count, half, into[half]);
      }
    }
  }

  private void fillInner(long[] words, int first, int count, long shift, int half) {
    for (int i = 0; i < count; i++) {
      Words.put(inner, place(i, half), words[first + i] ^ shift);
    }
  }

  private void fillOuter(int first, int count, int half, long[] into) {
    for (int i = 0; i < count; i++) {
      long permuted = unchain(inner, i, half);
      into[first + i] ^= permuted;
      Words.put(outer, place(i, half), half == 0 ? permuted ^ (first + i) : permuted);
    }
  }

  private void addOuter(int first, int count, int half, long[] into) {
    for (int i = 0; i < count; i++) {
      into[first + i] ^= unchain(outer, i, half);
    }
  }

  /** Returns half of {@code p} of a block of the cipher's last input. */
  private long unchain(byte[] input, int block, int half) {
    return Words.get(chained, place(block, half)) ^ Words.get(input, place(block - 1, half));
  }

  private static int place(int block, int half) {
    return (block + 1) * Aes.BLOCK_BYTES + half * Long.BYTES;
  }
}
