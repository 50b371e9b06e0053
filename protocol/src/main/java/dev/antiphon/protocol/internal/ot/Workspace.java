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
  private final byte[] streams = new byte[SeedTrees.LEAVES * STREAM_BYTES];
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
    int bytes = (words + 1) / 2 * Aes.BLOCK_BYTES;
    for (int place = 0; place < SeedTrees.LEAVES; place++) {
      Cipher generator = generators[block * SeedTrees.LEAVES + place];
      Aes.apply(generator, counters, bytes, streams, place * STREAM_BYTES);
    }
    int row = block * SeedTrees.LEVELS;
    fold(streams, rows[row], rows[row + 1], rows[row + 2], rows[row + 3], total, words);
  }

  private static void fold(
      byte[] streams, long[] bit0, long[] bit1, long[] bit2, long[] bit3, long[] all, int words) {
    for (int w = 0; w < words; w++) {
      int at = w * Long.BYTES;
      long s1 = Words.get(streams, at + STREAM_BYTES);
      long s3 = Words.get(streams, at + 3 * STREAM_BYTES);
      long high = Words.get(streams, at + 2 * STREAM_BYTES) ^ s3;
      long odd = s1 ^ s3;
      long first = Words.get(streams, at) ^ s1 ^ high;

      long s5 = Words.get(streams, at + 5 * STREAM_BYTES);
      long s7 = Words.get(streams, at + 7 * STREAM_BYTES);
      long pair = Words.get(streams, at + 6 * STREAM_BYTES) ^ s7;
      odd ^= s5 ^ s7;
      high ^= pair;
      long second = Words.get(streams, at + 4 * STREAM_BYTES) ^ s5 ^ pair;

      long s9 = Words.get(streams, at + 9 * STREAM_BYTES);
      long s11 = Words.get(streams, at + 11 * STREAM_BYTES);
      pair = Words.get(streams, at + 10 * STREAM_BYTES) ^ s11;
      odd ^= s9 ^ s11;
      high ^= pair;
      long third = Words.get(streams, at + 8 * STREAM_BYTES) ^ s9 ^ pair;

      long s13 = Words.get(streams, at + 13 * STREAM_BYTES);
      long s15 = Words.get(streams, at + 15 * STREAM_BYTES);
      pair = Words.get(streams, at + 14 * STREAM_BYTES) ^ s15;
      long fourth = Words.get(streams, at + 12 * STREAM_BYTES) ^ s13 ^ pair;

      bit0[w] = odd ^ s13 ^ s15;
      bit1[w] = high ^ pair;
      bit2[w] = second ^ fourth;
      bit3[w] = third ^ fourth;
      all[w] = first ^ second ^ third ^ fourth;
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
