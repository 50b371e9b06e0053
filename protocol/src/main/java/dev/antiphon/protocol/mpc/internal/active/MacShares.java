package dev.antiphon.protocol.mpc.internal.active;

import java.util.Arrays;

/**
 * One party's authenticated XOR shares of a list of bits. For each it has its own bit, a MAC of
 * that for each peer, and a key for each peer's bit. All of them are linear, so shares add column
 * by column.
 */
public final class MacShares {
  static final int BIT_COLUMN = 0;

  public final int count;

  final GlobalKey key;
  final long[][] columns;

  final int first;

  MacShares(GlobalKey key, long[][] columns, int first, int count) {
    this.key = key;
    this.columns = columns;
    this.first = first;
    this.count = count;
  }

  public static int wordsFor(int bits) {
    return (bits + Long.SIZE - 1) / Long.SIZE;
  }

  /** Returns at least this many packed bits that are all set. */
  public static long[] ones(int bits) {
    long[] ones = new long[wordsFor(bits)];
    Arrays.fill(ones, -1);
    return ones;
  }

  /** Returns a view of some of these shares. */
  public MacShares slice(int from, int length) {
    return new MacShares(key, columns, first + from, length);
  }

  public MacShares copy() {
    return new MacShares(key, copy(0, columns.length), 0, count);
  }

  /** Returns this party's own bits, packed. */
  public long[] bits() {
    return lowestBits(columns[BIT_COLUMN], first, count);
  }

  /** XORs as many other shares into these, and returns these. */
  public MacShares add(MacShares other) {
    for (int c = 0; c < columns.length; c++) {
      long[] from = other.columns[c];
      long[] into = columns[c];
      for (int i = 0; i < count; i++) {
        into[first + i] ^= from[other.first + i];
      }
    }
    return this;
  }

  /** XORs other shares into these, each times a public bit, which start at an offset. */
  public MacShares addTimes(long[] bits, int offset, MacShares other) {
    long[] masks = new long[count];
    Arrays.setAll(masks, i -> -bit(bits, offset + i));
    for (int c = 0; c < columns.length; c++) {
      long[] from = other.columns[c];
      long[] into = columns[c];
      for (int i = 0; i < count; i++) {
        into[first + i] ^= from[other.first + i] & masks[i];
      }
    }
    return this;
  }

  /** XORs public bits in: the first party changes its bits, and the others their keys for those. */
  public void addPublic(long[] bits) {
    if (key.net.self == 0) {
      addWhere(bits, 1, columns[BIT_COLUMN], first, count);
      return;
    }
    for (int half = 0; half < GlobalKey.WORDS; half++) {
      addWhere(bits, key.delta[half], columns[key.keyColumn(0) + half], first, count);
    }
  }

  /** Returns shares of one party's bits alone, which therefore that party knows and nobody else. */
  public MacShares partOf(int party) {
    MacShares part = key.zeros(count);
    if (party == key.net.self) {
      part.take(BIT_COLUMN, 1, this);
      for (int peer : key.net.peers) {
        part.take(key.macColumn(peer), GlobalKey.WORDS, this);
      }
    } else {
      part.take(key.keyColumn(party), GlobalKey.WORDS, this);
    }
    return part;
  }

  /** Moves the share at place {@code order[i]} to place {@code i}, and returns these. */
  MacShares permute(int[] order) {
    long[] moved = new long[count];
    for (long[] column : columns) {
      for (int i = 0; i < count; i++) {
        moved[i] = column[first + order[i]];
      }
      System.arraycopy(moved, 0, column, first, count);
    }
    return this;
  }

  /** Returns a copy of the MACs that a peer can check, as a low and a high column. */
  long[][] macs(int peer) {
    return copy(key.macColumn(peer), GlobalKey.WORDS);
  }

  /** Returns a copy of the keys for a peer's bits. */
  long[][] keys(int peer) {
    return copy(key.keyColumn(peer), GlobalKey.WORDS);
  }

  /** Returns this party's XOR share of each bit times the XOR of all parties' deltas. */
  long[][] timesDeltas() {
    long[][] products = new long[GlobalKey.WORDS][count];
    key.addDeltaWhere(bits(), products);
    for (int c = 1; c < columns.length; c++) {
      long[] from = columns[c];
      long[] into = products[(c - 1) % GlobalKey.WORDS];
      for (int i = 0; i < count; i++) {
        into[i] ^= from[first + i];
      }
    }
    return products;
  }

  /** Returns one of the bits that are packed 64 to a word. */
  static long bit(long[] packed, int index) {
    return (packed[index >>> 6] >>> index) & 1;
  }

  static long[] lowestBits(long[] column, int first, int count) {
    long[] packed = new long[wordsFor(count)];
    for (int i = 0; i < count; i++) {
      packed[i >>> 6] |= (column[first + i] & 1) << i;
    }
    return packed;
  }

  static void addWhere(long[] bits, long word, long[] column, int first, int count) {
    for (int i = 0; i < count; i++) {
      column[first + i] ^= word & -bit(bits, i);
    }
  }

  private long[][] copy(int column, int width) {
    long[][] copy = new long[width][];
    Arrays.setAll(copy, c -> Arrays.copyOfRange(columns[column + c], first, first + count));
    return copy;
  }

  private void take(int column, int width, MacShares from) {
    System.arraycopy(from.copy(column, width), 0, columns, column, width);
  }
}
