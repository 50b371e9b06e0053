package dev.antiphon.protocol.mpc.internal.active;

/**
 * One party's ends of 128 random OTs in each direction with one peer.
 *
 * @param offered both 16-byte keys of each OT in which the peer chose
 * @param chosen the key of each OT in which this party chose, by a bit of its global key
 */
record RandomOts(byte[][][] offered, byte[][] chosen) {
  static final int COUNT = 128;
  static final int KEY_BYTES = 16;

  RandomOts() {
    this(new byte[COUNT][2][], new byte[COUNT][]);
  }
}
