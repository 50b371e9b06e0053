package dev.antiphon.protocol.mpc.internal;

/**
 * One random message for each OT of an extension: first OTs of one bit, then OTs of 64 bits.
 *
 * @param bits the one-bit messages, 64 to a word
 * @param words the 64-bit messages
 */
public record Pads(long[] bits, long[] words) {
  static Pads allocate(int narrowWords, int wideWords) {
    return new Pads(new long[narrowWords], new long[wideWords * Long.SIZE]);
  }
}
