package dev.antiphon.protocol.internal.ot;

import dev.antiphon.protocol.internal.crypto.Aes;
import dev.antiphon.protocol.internal.crypto.Words;
import java.util.Arrays;
import javax.crypto.Cipher;

/**
 * The kernels of OT extension, with the buffers and AES instances that they reuse. One chunk's
 * matrix stays in the second-level cache. A thread has one workspace, and nothing in it carries
 * meaning from one extension to the next.
 */
final class Workspace {
  /** The 64-bit words in one row of a chunk, which therefore has 64 times as many OTs. */
  static final int CHUNK_WORDS = 256;

  private static final int STREAM_BYTES = CHUNK_WORDS * Long.BYTES;
  private static final int HASH_BYTES = CHUNK_WORDS * Aes.BLOCK_BYTES;
  private static final ThreadLocal<Workspace> LOCAL = ThreadLocal.withInitial(Workspace::new);

  final long[][] rows = new long[BitMatrix.ROWS][CHUNK_WORDS];

  /** The XOR of all 16 streams of the block that was expanded last. */
  final long[] total = new long[CHUNK_WORDS];

  private final Cipher[] generators = new Cipher[SeedTrees.BLOCKS * SeedTrees.LEAVES];
  private final Cipher permutation = Aes.blockCipher();
  private final byte[] counters = new byte[STREAM_BYTES];
  private final byte[] stream = new byte[STREAM_BYTES];
  private final long[][] streams = new long[4][CHUNK_WORDS];
  private final long[][] groups = new long[4][CHUNK_WORDS];
  private final byte[] outer = new byte[HASH_BYTES];
  private final byte[] inner = new byte[HASH_BYTES];
  private long nonceLow;
  private long nonceHigh;

  private Workspace() {
    Arrays.setAll(generators, i -> Aes.blockCipher());
  }

  /** Returns this thread's workspace, keyed for one extension by the seeds and a 32-byte salt. */
  static Workspace keyed(byte[] seeds, byte[] salt) {
    Workspace space = LOCAL.get();
    for (int i = 0; i < space.generators.length; i++) {
      Aes.rekey(space.generators[i], seeds, i * SeedTrees.SEED_BYTES);
    }
    Aes.rekey(space.permutation, salt, 0);
    space.nonceLow = Words.get(salt, 16);
    space.nonceHigh = Words.get(salt, 24);
    return space;
  }

  /** Positions every seed's counter-mode stream at a chunk. */
  void seek(int firstWord) {
    for (int at = 0; at < STREAM_BYTES; at += Aes.BLOCK_BYTES) {
      Words.put(counters, at, nonceLow + firstWord / 2 + at / Aes.BLOCK_BYTES);
      Words.put(counters, at + Long.BYTES, nonceHigh);
    }
  }

  /** Sets row {@code j} of a block to the XOR of the streams whose place has bit {@code j}. */
  void expand(int block, int words) {
    int row = block * SeedTrees.LEVELS;
    Arrays.fill(rows[row], 0);
    Arrays.fill(rows[row + 1], 0);
    // Four streams at a time stay in the first-level cache.
    for (int group = 0; group < 4; group++) {
      for (int place = 0; place < 4; place++) {
        Cipher generator = generators[block * SeedTrees.LEAVES + 4 * group + place];
        Aes.apply(generator, counters, (words + 1) / 2 * Aes.BLOCK_BYTES, stream, 0);
        Words.get(stream, 0, streams[place], words);
      }
      fold(streams, rows[row], rows[row + 1], groups[group], words);
    }
    Arrays.fill(rows[row + 2], 0);
    Arrays.fill(rows[row + 3], 0);
    fold(groups, rows[row + 2], rows[row + 3], total, words);
  }

  /** Adds four rows to the sums for the two bits of their places, and sets their total. */
  private static void fold(long[][] four, long[] bit0, long[] bit1, long[] all, int words) {
    add(four[1], four[3], bit0, words);
    add(four[2], four[3], bit1, words);
    sum(four[0], four[1], four[2], four[3], all, words);
  }

  private static void add(long[] a, long[] b, long[] into, int words) {
    for (int w = 0; w < words; w++) {
      into[w] ^= a[w] ^ b[w];
    }
  }

  private static void sum(long[] a, long[] b, long[] c, long[] d, long[] into, int words) {
    for (int w = 0; w < words; w++) {
      into[w] = a[w] ^ b[w] ^ c[w] ^ d[w];
    }
  }

  /**
   * Hashes each OT's column of the transposed chunk, XORed with {@code (low, high)}, into the pads.
   * The hash of column {@code x} of OT {@code i} is {@code P(u) ^ u} with {@code u = P(x) ^ i}: the
   * tweakable correlation-robust hash of Guo, Katz, Wang and Yu, XORed with its public tweak.
   */
  void hash(int firstWord, int words, long low, long high, Pads pads) {
    int narrow = Math.max(0, Math.min(words, pads.bits().length - firstWord));
    for (int j = 0; j < Long.SIZE; j++) {
      interleave(rows[j], rows[Long.SIZE + j], low, high, outer, words);
      Aes.apply(permutation, outer, words * Aes.BLOCK_BYTES, inner, 0);
      tweak(inner, (long) firstWord * Long.SIZE + j, words);
      Aes.apply(permutation, inner, words * Aes.BLOCK_BYTES, outer, 0);
      takeBits(outer, inner, j, pads.bits(), firstWord, narrow);
      takeWords(j, pads.words(), firstWord - pads.bits().length, narrow, words);
    }
  }

  private static void interleave(
      long[] lows, long[] highs, long low, long high, byte[] blocks, int words) {
    for (int w = 0; w < words; w++) {
      Words.put(blocks, w * Aes.BLOCK_BYTES, lows[w] ^ low);
      Words.put(blocks, w * Aes.BLOCK_BYTES + Long.BYTES, highs[w] ^ high);
    }
  }

  private static void tweak(byte[] blocks, long firstOt, int words) {
    long ot = firstOt;
    for (int w = 0; w < words; w++) {
      Words.put(blocks, w * Aes.BLOCK_BYTES, Words.get(blocks, w * Aes.BLOCK_BYTES) ^ ot);
      ot += Long.SIZE;
    }
  }

  /** Takes bit {@code j} of each hash, which needs no shift to land in place. */
  private static void takeBits(byte[] a, byte[] b, int j, long[] bits, int firstWord, int words) {
    long mask = 1L << j;
    for (int w = 0; w < words; w++) {
      int at = w * Aes.BLOCK_BYTES;
      bits[firstWord + w] |= (Words.get(a, at) ^ Words.get(b, at)) & mask;
    }
  }

  private void takeWords(int j, long[] wide, int firstWord, int from, int to) {
    for (int w = from; w < to; w++) {
      int at = w * Aes.BLOCK_BYTES;
      wide[(firstWord + w) * Long.SIZE + j] = Words.get(outer, at) ^ Words.get(inner, at);
    }
  }
}
