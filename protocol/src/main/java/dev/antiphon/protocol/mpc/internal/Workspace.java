package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.ChainedAes;
import dev.antiphon.protocol.crypto.internal.Words;
import java.nio.LongBuffer;
import java.util.Arrays;

/**
 * The correlated OTs of a SoftSpoken extension, a chunk at a time, with the buffers and AES
 * instances that they reuse. The two sides' 128 bits for an OT are equal if its choice is 0, and
 * otherwise differ by delta, the places of the seeds that the offering side lacks.
 *
 * <p>A seed's stream is counter mode over the inverse of AES. Chaining XORs the same counters into
 * every stream, and they cancel, since each sum has 8 or 16 streams.
 *
 * <p>One chunk's matrix stays in the second-level cache. A thread has one workspace, and nothing in
 * it carries meaning from one extension to the next.
 */
public final class Workspace {
  /**
   * The 64-bit words in one row of a chunk, which therefore has 64 times as many OTs. It is the
   * most for which a chunk's message fits one frame.
   */
  public static final int CHUNK_WORDS = 512;

  /** With its header, an array of this length is an odd number of whole cache lines. */
  private static final int ROOM = CHUNK_WORDS + 6;

  private static final ThreadLocal<Workspace> LOCAL = ThreadLocal.withInitial(Workspace::new);

  private final long[][] rows = new long[BitMatrix.ROWS][ROOM];
  private final long[][] groups = new long[4][ROOM];
  private final long[] total = new long[ROOM];
  private final long[] chosen = new long[ROOM];
  private final byte[][] streams = new byte[4][ROOM * Long.BYTES];
  private final byte[] counters = new byte[ROOM * Long.BYTES];
  private final ChainedAes[] generators = new ChainedAes[SeedTrees.BLOCKS * SeedTrees.LEAVES];
  private final ColumnHash hash = new ColumnHash();

  /** Two words of the hash's key, then two of the streams' first counter. */
  private final long[] salt = new long[4];

  private Workspace() {
    Arrays.setAll(generators, i -> new ChainedAes());
  }

  /** Returns this thread's workspace, keyed for one extension by the seeds and a 32-byte salt. */
  public static Workspace keyed(byte[] seeds, byte[] salt) {
    Workspace space = LOCAL.get();
    for (int i = 0; i < space.generators.length; i++) {
      space.generators[i].rekey(seeds, i * SeedTrees.SEED_BYTES);
    }
    Words.get(salt, 0, space.salt, space.salt.length);
    return space;
  }

  /**
   * Runs the choosing side of a chunk. For each block it writes the choices XORed with the streams
   * of all 16 seeds, of which the other side lacks one, and so learns nothing.
   *
   * @return the OT of bit {@code k} of word {@code w} at place {@code w} of rows {@code k} and
   *     {@code 64 + k}, until the next call
   */
  public long[][] choose(long[] choices, int firstWord, int words, LongBuffer message) {
    seek(firstWord, words);
    System.arraycopy(choices, firstWord, chosen, 0, words);
    for (int block = 0; block < SeedTrees.BLOCKS; block++) {
      expand(block, 0, words);
      addMasked(chosen, -1, total, words);
      message.put(total, 0, words);
    }
    BitMatrix.transpose(rows, words);
    return rows;
  }

  /** Runs the offering side of a chunk, from what {@link #choose} wrote, and returns as it does. */
  public long[][] offer(long[] delta, int firstWord, int words, LongBuffer message) {
    seek(firstWord, words);
    for (int block = 0; block < SeedTrees.BLOCKS; block++) {
      expand(block, 1, words);
      message.get(chosen, 0, words);
      for (int row = block * SeedTrees.LEVELS; row < (block + 1) * SeedTrees.LEVELS; row++) {
        addMasked(chosen, -((delta[row / Long.SIZE] >>> row) & 1), rows[row], words);
      }
    }
    BitMatrix.transpose(rows, words);
    return rows;
  }

  /** Returns the hash under one chunk's key. */
  ColumnHash hash(int firstWord) {
    hash.rekey(Words.toBytes(new long[] {salt[0] ^ firstWord, salt[1]}));
    return hash;
  }

  private void seek(int firstWord, int words) {
    for (int block = 0; 2 * block < words; block++) {
      Words.put(counters, block * Aes.BLOCK_BYTES, salt[2] + firstWord / 2 + block);
      Words.put(counters, block * Aes.BLOCK_BYTES + Long.BYTES, salt[3]);
    }
  }

  /**
   * Sets row {@code j} of a block to the XOR of the streams whose place has bit {@code j}, and the
   * total to that of them all. Place 0 is in no row, so a party that needs no total starts at 1.
   */
  private void expand(int block, int firstPlace, int words) {
    int row = block * SeedTrees.LEVELS;
    Arrays.fill(rows[row], 0, words, 0);
    Arrays.fill(rows[row + 1], 0, words, 0);
    // Four streams at a time stay in the first-level cache.
    for (int group = 0; group < 4; group++) {
      for (int place = group == 0 ? firstPlace : 0; place < 4; place++) {
        generators[block * SeedTrees.LEAVES + 4 * group + place].apply(
            counters, (words + 1) / 2, streams[place]);
      }
      foldStreams(rows[row], rows[row + 1], groups[group], words);
    }
    foldGroups(rows[row + 2], rows[row + 3], words);
  }

  /** Adds four streams to the sums for the two bits of their places, and sets their total. */
  private void foldStreams(long[] bit0, long[] bit1, long[] all, int words) {
    byte[] a = streams[0];
    byte[] b = streams[1];
    byte[] c = streams[2];
    byte[] d = streams[3];
    for (int w = 0; w < words; w++) {
      long second = Words.get(b, w * Long.BYTES);
      long fourth = Words.get(d, w * Long.BYTES);
      long upper = Words.get(c, w * Long.BYTES) ^ fourth;
      all[w] = Words.get(a, w * Long.BYTES) ^ second ^ upper;
      bit0[w] ^= second ^ fourth;
      bit1[w] ^= upper;
    }
  }

  private void foldGroups(long[] bit2, long[] bit3, int words) {
    long[] a = groups[0];
    long[] b = groups[1];
    long[] c = groups[2];
    long[] d = groups[3];
    for (int w = 0; w < words; w++) {
      long second = b[w];
      long fourth = d[w];
      long upper = c[w] ^ fourth;
      total[w] = a[w] ^ second ^ upper;
      bit2[w] = second ^ fourth;
      bit3[w] = upper;
    }
  }

  private static void addMasked(long[] from, long mask, long[] into, int words) {
    for (int w = 0; w < words; w++) {
      into[w] ^= from[w] & mask;
    }
  }
}
