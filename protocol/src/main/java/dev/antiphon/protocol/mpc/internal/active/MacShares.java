package dev.antiphon.protocol.mpc.internal.active;

/**
 * One party's authenticated XOR shares of a row of bits. For each it has its own bit, a MAC of that
 * for each peer, and a key for each peer's bit. All of them are linear, so shares add word by word.
 */
public final class MacShares {
  public final int count;

  final GlobalKey key;
  final long[] words;

  private final int first;

  MacShares(GlobalKey key, long[] words, int first, int count) {
    this.key = key;
    this.words = words;
    this.first = first;
    this.count = count;
  }

  /** Returns one of the bits that are packed 64 to a word. */
  public static long bit(long[] packed, int index) {
    return (packed[index >>> 6] >>> index) & 1;
  }

  public static int wordsFor(int bits) {
    return (bits + Long.SIZE - 1) / Long.SIZE;
  }

  /** Returns a view of some of these shares. */
  public MacShares slice(int from, int length) {
    return new MacShares(key, words, first + from, length);
  }

  public MacShares copy() {
    return key.zeros(count).add(this);
  }

  /** Returns this party's own bits, packed. */
  public long[] bits() {
    long[] packed = new long[wordsFor(count)];
    for (int i = 0; i < count; i++) {
      packed[i >>> 6] |= words[start(i)] << i;
    }
    return packed;
  }

  /** XORs as many other shares into these, and returns these. */
  public MacShares add(MacShares other) {
    xor(other.words, other.start(0), start(0), count * key.width, -1);
    return this;
  }

  /** XORs one other share, times a public bit, into one of these. */
  public void add(int index, long bit, MacShares other, int otherIndex) {
    xor(other.words, other.start(otherIndex), start(index), key.width, -bit);
  }

  /** XORs packed public bits into these shares. */
  public void addPublic(long[] bits) {
    MacShares one = key.one();
    for (int i = 0; i < count; i++) {
      add(i, bit(bits, i), one, 0);
    }
  }

  /** Returns shares of one party's bits alone, which therefore that party knows and nobody else. */
  public MacShares partOf(int party) {
    MacShares part = key.zeros(count);
    for (int i = 0; i < count; i++) {
      if (party == key.net.self) {
        part.words[part.start(i)] = words[start(i)];
        for (int peer : key.net.peers) {
          part.copyField(i, key.macOffset(peer), this);
        }
      } else {
        part.copyField(i, key.keyOffset(party), this);
      }
    }
    return part;
  }

  /** Lets a planted cheater change these shares, which must not be a slice. */
  public MacShares at(MpcStep step) {
    key.net.conduct.alter(step, Lockstep.NOBODY, words);
    return this;
  }

  /** Returns one field of each share, such as its MAC for a peer. */
  long[] fields(int offset) {
    long[] fields = new long[GlobalKey.WORDS * count];
    for (int i = 0; i < count; i++) {
      fields[2 * i] = words[start(i) + offset];
      fields[2 * i + 1] = words[start(i) + offset + 1];
    }
    return fields;
  }

  /** Returns this party's XOR share of each bit times the XOR of all parties' deltas. */
  long[] timesDeltas() {
    long[] products = new long[GlobalKey.WORDS * count];
    for (int i = 0; i < count; i++) {
      int at = start(i);
      long low = key.delta[0] & -words[at];
      long high = key.delta[1] & -words[at];
      for (int field = at + 1; field < at + key.width; field += GlobalKey.WORDS) {
        low ^= words[field];
        high ^= words[field + 1];
      }
      products[2 * i] = low;
      products[2 * i + 1] = high;
    }
    return products;
  }

  int start(int index) {
    return (first + index) * key.width;
  }

  private void copyField(int index, int offset, MacShares from) {
    System.arraycopy(
        from.words, from.start(index) + offset, words, start(index) + offset, GlobalKey.WORDS);
  }

  private void xor(long[] from, int fromAt, int at, int length, long mask) {
    for (int w = 0; w < length; w++) {
      words[at + w] ^= from[fromAt + w] & mask;
    }
  }
}
