package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.ChainedAes;
import dev.antiphon.protocol.crypto.internal.Words;
import java.nio.LongBuffer;
import java.util.Arrays;

/**
 * The expansion of the seeds into the matrix of an OT extension, with the buffers and AES instances
 * that it reuses. One chunk's matrix stays in the second-level cache. A thread has one workspace,
 * and nothing in it carries meaning from one extension to the next.
 *
 * <p>A seed's stream is counter mode over the inverse of AES. Chaining XORs the same counters into
 * every stream, and they cancel, since each sum has 8 or 16 streams.
 */
final class Workspace {
  /**
   * The 64-bit words in one row of a chunk, which therefore has 64 times as many OTs. It is even,
   * and the most for which a chunk's message fits one frame.
   */
  static final int CHUNK_WORDS = 510;

  private static final int STREAM_BYTES = CHUNK_WORDS * Long.BYTES;
  private static final ThreadLocal<Workspace> LOCAL = ThreadLocal.withInitial(Workspace::new);

  final long[][] rows = new long[BitMatrix.ROWS][CHUNK_WORDS];

  /** The XOR of all 16 streams of the block that was expanded last. */
  final long[] total = new long[CHUNK_WORDS];

  final ColumnHash hash = new ColumnHash();

  private final ChainedAes[] generators = new ChainedAes[SeedTrees.BLOCKS * SeedTrees.LEAVES];
  private final byte[] counters = new byte[STREAM_BYTES];
  private final byte[] stream = new byte[STREAM_BYTES];
  private final LongBuffer streamWords = Words.view(stream, 0);
  private final long[][] streams = new long[4][CHUNK_WORDS];
  private final long[][] groups = new long[4][CHUNK_WORDS];

  /** Two words of the hash's key, then two of the streams' first counter. */
  private final long[] salt = new long[4];

  private Workspace() {
    Arrays.setAll(generators, i -> new ChainedAes());
  }

  /** Returns this thread's workspace, keyed for one extension by the seeds and a 32-byte salt. */
  static Workspace keyed(byte[] seeds, byte[] salt) {
    Workspace space = LOCAL.get();
    for (int i = 0; i < space.generators.length; i++) {
      space.generators[i].rekey(seeds, i * SeedTrees.SEED_BYTES);
    }
    Words.get(salt, 0, space.salt, space.salt.length);
    return space;
  }

  /** Positions every seed's stream at a chunk, and gives the hash that chunk's key. */
  void seek(int firstWord, int words) {
    hash.rekey(Words.toBytes(new long[] {salt[0] ^ firstWord, salt[1]}));
    for (int block = 0; 2 * block < words; block++) {
      Words.put(counters, block * Aes.BLOCK_BYTES, salt[2] + firstWord / 2 + block);
      Words.put(counters, block * Aes.BLOCK_BYTES + Long.BYTES, salt[3]);
    }
  }

  /**
   * Sets row {@code j} of a block to the XOR of the streams whose place has bit {@code j}. Place 0
   * is in no row, so a party that needs no total starts at place 1.
   */
  void expand(int block, int firstPlace, int words) {
    int row = block * SeedTrees.LEVELS;
    // Four streams at a time stay in the first-level cache.
    for (int group = 0; group < 4; group++) {
      for (int place = group == 0 ? firstPlace : 0; place < 4; place++) {
        generators[block * SeedTrees.LEAVES + 4 * group + place].apply(
            counters, (words + 1) / 2, stream);
        streamWords.get(0, streams[place], 0, words);
      }
      if (group == 0) {
        fold(streams, rows[row], rows[row + 1], groups[group], words);
      } else {
        foldInto(streams, rows[row], rows[row + 1], groups[group], words);
      }
    }
    fold(groups, rows[row + 2], rows[row + 3], total, words);
  }

  /** Sets the sums of four rows for the two bits of their places, and their total. */
  private static void fold(long[][] four, long[] bit0, long[] bit1, long[] all, int words) {
    long[] a = four[0];
    long[] b = four[1];
    long[] c = four[2];
    long[] d = four[3];
    for (int w = 0; w < words; w++) {
      long second = b[w];
      long fourth = d[w];
      long upper = c[w] ^ fourth;
      all[w] = a[w] ^ second ^ upper;
      bit0[w] = second ^ fourth;
      bit1[w] = upper;
    }
  }

  /** The same, but adds to the sums for the two bits. */
  private static void foldInto(long[][] four, long[] bit0, long[] bit1, long[] all, int words) {
    long[] a = four[0];
    long[] b = four[1];
    long[] c = four[2];
    long[] d = four[3];
    for (int w = 0; w < words; w++) {
      long second = b[w];
      long fourth = d[w];
      long upper = c[w] ^ fourth;
      all[w] = a[w] ^ second ^ upper;
      bit0[w] ^= second ^ fourth;
      bit1[w] ^= upper;
    }
  }
}
