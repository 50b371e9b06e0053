package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.ChainedAes;
import dev.antiphon.protocol.crypto.internal.Words;
import java.util.Arrays;

/**
 * Hashes the columns of a transposed chunk into the messages of its OTs. The hash of {@code x} is
 * {@code E_k(s(x)) ^ s(x)} with {@code s(a, b) = (a ^ b, a)}: the tweakable correlation-robust hash
 * of Guo, Katz, Wang, Weng and Yu, whose tweak is the key. Each chunk has its own. The ideal cipher
 * {@code E} is the inverse of AES.
 */
final class ColumnHash {
  /** A zero block ends each call, so the next starts unchained. */
  private static final int BLOCKS = Workspace.CHUNK_WORDS + 1;

  private final ChainedAes cipher = new ChainedAes();
  private final byte[] input = new byte[BLOCKS * Aes.BLOCK_BYTES];
  private final byte[] output = new byte[BLOCKS * Aes.BLOCK_BYTES];

  /** For each message, bit {@code j} of what the cipher gave for lane {@code j}. */
  private final long[][] outputBits = new long[2][2 * BLOCKS];

  /** The same bits of {@code s(x)}. */
  private final long[] inputBits = new long[BLOCKS];

  /** {@code s(delta)} in every block. */
  private final long[] offset = new long[2 * BLOCKS];

  void rekey(byte[] key) {
    cipher.rekey(key, 0);
  }

  /**
   * Hashes each column into the first pads and, if there are second ones, each column XORed with
   * {@code (low, high)} into those.
   */
  void apply(long[][] rows, int firstWord, int words, long low, long high, Pads... pads) {
    int narrow = Math.max(0, Math.min(words, pads[0].bits().length - firstWord));
    for (int w = 0; w < words; w++) {
      offset[2 * w] = low ^ high;
      offset[2 * w + 1] = low;
    }
    Arrays.fill(input, words * Aes.BLOCK_BYTES, (words + 1) * Aes.BLOCK_BYTES, (byte) 0);
    Arrays.fill(inputBits, 0, narrow, 0);
    Arrays.fill(outputBits[0], 0, 2 * narrow, 0);
    Arrays.fill(outputBits[1], 0, 2 * narrow, 0);
    for (int lane = 0; lane < Long.SIZE; lane++) {
      interleave(rows[lane], rows[Long.SIZE + lane], input, words);
      gather(rows[lane], rows[Long.SIZE + lane], 1L << lane, inputBits, narrow);
      for (int message = 0; message < pads.length; message++) {
        if (message > 0) {
          xor(offset, input, 2 * words);
        }

        cipher.apply(input, words + 1, output);
        gather(output, 1L << lane, outputBits[message], 2 * narrow);
        takeWords(lane, pads[message], firstWord, narrow, words);
      }
    }
    takeBits(outputBits[0], 0, pads[0].bits(), firstWord, narrow);
    if (pads.length > 1) {
      takeBits(outputBits[1], low ^ high, pads[1].bits(), firstWord, narrow);
    }
  }

  private static void interleave(long[] lows, long[] highs, byte[] blocks, int words) {
    for (int w = 0; w < words; w++) {
      long a = lows[w];
      Words.put(blocks, w * Aes.BLOCK_BYTES, a ^ highs[w]);
      Words.put(blocks, w * Aes.BLOCK_BYTES + Long.BYTES, a);
    }
  }

  private static void xor(long[] from, byte[] into, int words) {
    for (int w = 0; w < words; w++) {
      Words.put(into, w * Long.BYTES, Words.get(into, w * Long.BYTES) ^ from[w]);
    }
  }

  private static void gather(byte[] from, long mask, long[] into, int words) {
    for (int w = 0; w < words; w++) {
      into[w] |= Words.get(from, w * Long.BYTES) & mask;
    }
  }

  private static void gather(long[] a, long[] b, long mask, long[] into, int words) {
    for (int w = 0; w < words; w++) {
      into[w] |= (a[w] ^ b[w]) & mask;
    }
  }

  /** Takes the chained input off each output, and adds the output's own. */
  private void takeBits(long[] outputs, long shift, long[] bits, int firstWord, int words) {
    long previous = 0;
    for (int w = 0; w < words; w++) {
      long own = inputBits[w] ^ shift;
      bits[firstWord + w] = outputs[2 * w] ^ previous ^ own;
      previous = own;
    }
  }

  private void takeWords(int lane, Pads pads, int firstWord, int from, int to) {
    long[] wide = pads.words();
    int first = firstWord - pads.bits().length;
    long previous = from == 0 ? 0 : Words.get(input, (from - 1) * Aes.BLOCK_BYTES);
    for (int w = from; w < to; w++) {
      long own = Words.get(input, w * Aes.BLOCK_BYTES);
      wide[(first + w) * Long.SIZE + lane] =
          Words.get(output, w * Aes.BLOCK_BYTES) ^ previous ^ own;
      previous = own;
    }
  }
}
