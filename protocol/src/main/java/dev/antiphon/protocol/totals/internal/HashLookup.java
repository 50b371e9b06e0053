package dev.antiphon.protocol.totals.internal;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/** A few keys, under a hash that is chosen to give each a slot of its own. */
final class HashLookup extends Lookup {
  private static final int MAX_KEYS = 64;
  private static final int MAX_TRIES = 256;

  /** Each slot has the bits of its key's two doubles, and its answer plus one. */
  private static final int SLOT = 3;

  private final long[] slots;
  private final int shift;
  private long factor;

  private HashLookup(int keys) {
    // With about half their square in slots, one hash in three keeps the keys apart.
    shift = Long.numberOfLeadingZeros((long) keys * keys / 4 + 1);
    slots = new long[SLOT << (Long.SIZE - shift)];
  }

  /** Returns nothing for many keys, and for keys that were chosen to collide under every hash. */
  static Optional<Lookup> of(Map<Pair, Integer> keys) {
    if (keys.size() > MAX_KEYS) {
      return Optional.empty();
    }
    HashLookup table = new HashLookup(keys.size());
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      table.factor = (table.factor + 0x9e3779b97f4a7c15L) | 1;
      Arrays.fill(table.slots, 0);
      if (keys.entrySet().stream().allMatch(key -> table.put(key.getKey(), key.getValue()))) {
        return Optional.of(table);
      }
    }
    return Optional.empty();
  }

  @Override
  long bytes() {
    return (long) Long.BYTES * slots.length;
  }

  @Override
  void find(Lanes values, Lanes out, int[] room, int rows) {
    for (int i = 0; i < rows; i++) {
      long high = bits(values.high[i]);
      long low = bits(values.low[i]);
      int slot = slot(high, low);
      long differs = Masks.differs((high ^ slots[slot]) | (low ^ slots[slot + 1]), 0);
      answer((int) (slots[slot + 2] & ~differs) - 1, values, out, i);
    }
  }

  private boolean put(Pair key, int answer) {
    int slot = slot(bits(key.high()), bits(key.low()));
    boolean free = slots[slot + 2] == 0;
    slots[slot] = bits(key.high());
    slots[slot + 1] = bits(key.low());
    slots[slot + 2] = answer + 1L;
    return free;
  }

  private int slot(long high, long low) {
    return SLOT
        * (int) ((((high ^ (high >>> 32)) * factor + (low ^ (low >>> 32))) * factor) >>> shift);
  }

  /** Adding zero gives both zeros the same bits. */
  private static long bits(double value) {
    return Double.doubleToRawLongBits(value + 0.0);
  }
}
