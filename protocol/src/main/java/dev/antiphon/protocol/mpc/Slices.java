package dev.antiphon.protocol.mpc;

/**
 * How the lanes of many wires are packed into one array: each wire takes a slot. A small batch
 * shares words among wires, so one lane costs one OT for a gate, not 64.
 */
final class Slices {
  final int lanes;

  /** The words in one wire's value. */
  final int words;

  private final int stride;
  private final long mask;

  Slices(int lanes) {
    this.lanes = lanes;
    words = (lanes + Long.SIZE - 1) / Long.SIZE;
    stride = lanes > Long.SIZE / 2 ? words * Long.SIZE : Integer.highestOneBit(2 * lanes - 1);
    mask = stride >= Long.SIZE ? -1 : (1L << stride) - 1;
  }

  /** Returns the words that this many slots take. */
  int wordsFor(int slots) {
    return (position(slots, 0) + Long.SIZE - 1) / Long.SIZE;
  }

  /** Returns the position of one lane of a slot, in bits. */
  int position(int slot, int lane) {
    return slot * stride + lane;
  }

  long get(long[] packed, int slot, int word) {
    int bit = slot * stride;
    return (packed[(bit >>> 6) + word] >>> bit) & mask;
  }

  /** Fills part of a slot that is still zero. */
  void put(long[] packed, int slot, int word, long value) {
    int bit = slot * stride;
    packed[(bit >>> 6) + word] |= (value & mask) << bit;
  }

  static long bit(long[] wire, int lane) {
    return (wire[lane >>> 6] >>> lane) & 1;
  }
}
