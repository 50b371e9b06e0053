package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.Words;
import java.nio.LongBuffer;
import java.util.Arrays;
import javax.crypto.Cipher;

/**
 * The kernels of OT extension, with the buffers and AES instances that they reuse. One chunk's
 * matrix stays in the second-level cache. A thread has one workspace, and nothing in it carries
 * meaning from one extension to the next.
 */
final class Workspace {
  /**
   * The 64-bit words in one row of a chunk, which therefore has 64 times as many OTs. It is even,
   * and the most for which a chunk's message fits one frame.
   */
  static final int CHUNK_WORDS = 510;

  private static final int STREAM_BYTES = CHUNK_WORDS * Long.BYTES;
  private static final int HASH_BYTES = CHUNK_WORDS * Aes.BLOCK_BYTES;
  private static final ThreadLocal<Workspace> LOCAL = ThreadLocal.withInitial(Workspace::new);

  final long[][] rows = new long[BitMatrix.ROWS][CHUNK_WORDS];

  /** The XOR of all 16 streams of the block that was expanded last. */
  final long[] total = new long[CHUNK_WORDS];

  private final Cipher[] generators = new Cipher[SeedTrees.BLOCKS * SeedTrees.LEAVES];
  private final Cipher hashCipher = Aes.blockCipher();
  private final byte[] counters = new byte[STREAM_BYTES];
  private final byte[] stream = new byte[STREAM_BYTES];
  private final LongBuffer streamWords = Words.view(stream, 0);
  private final long[][] streams = new long[4][CHUNK_WORDS];
  private final long[][] groups = new long[4][CHUNK_WORDS];
  private final byte[] hashed = new byte[HASH_BYTES];
  private final byte[] columns = new byte[HASH_BYTES];

  /** Two words of the hash's key, then two of the streams' first counter. */
  private final long[] salt = new long[4];

  private Workspace() {
    Arrays.setAll(generators, i -> Aes.blockCipher());
  }

  /** Returns this thread's workspace, keyed for one extension by the seeds and a 32-byte salt. */
  static Workspace keyed(byte[] seeds, byte[] salt) {
    Workspace space = LOCAL.get();
    for (int i = 0; i < space.generators.length; i++) {
      Aes.rekey(space.generators[i], seeds, i * SeedTrees.SEED_BYTES);
    }
    Words.get(salt, 0, space.salt, space.salt.length);
    return space;
  }

  /** Positions every seed's counter-mode stream at a chunk, and gives the hash that chunk's key. */
  void seek(int firstWord) {
    Aes.rekey(hashCipher, Words.toBytes(new long[] {salt[0] ^ firstWord, salt[1]}), 0);
    for (int at = 0; at < STREAM_BYTES; at += Aes.BLOCK_BYTES) {
      Words.put(counters, at, salt[2] + firstWord / 2 + at / Aes.BLOCK_BYTES);
      Words.put(counters, at + Long.BYTES, salt[3]);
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
        streamWords.get(0, streams[place], 0, words);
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
   * The hash of {@code x} is {@code AES_k(s(x)) ^ s(x)} with {@code s(a, b) = (a ^ b, a)}: the
   * tweakable correlation-robust hash of Guo, Katz, Wang, Weng and Yu, whose tweak is the key. Each
   * chunk has its own.
   */
  void hash(int firstWord, int words, long low, long high, Pads pads) {
    int narrow = Math.max(0, Math.min(words, pads.bits().length - firstWord));
    for (int j = 0; j < Long.SIZE; j++) {
      interleave(rows[j], rows[Long.SIZE + j], low, high, columns, words);
      Aes.apply(hashCipher, columns, words * Aes.BLOCK_BYTES, hashed, 0);
      takeBits(hashed, columns, j, pads.bits(), firstWord, narrow);
      takeWords(j, pads.words(), firstWord - pads.bits().length, narrow, words);
    }
  }

  private static void interleave(
      long[] lows, long[] highs, long low, long high, byte[] blocks, int words) {
    for (int w = 0; w < words; w++) {
      long a = lows[w] ^ low;
      Words.put(blocks, w * Aes.BLOCK_BYTES, a ^ highs[w] ^ high);
      Words.put(blocks, w * Aes.BLOCK_BYTES + Long.BYTES, a);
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
      wide[(firstWord + w) * Long.SIZE + j] = Words.get(hashed, at) ^ Words.get(columns, at);
    }
  }
}
