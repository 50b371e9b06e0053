package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Words;
import java.util.function.Consumer;

/**
 * The choosing side of SoftSpoken OT extension (Roy, 2022) with blocks of four bits, which costs 32
 * bits of traffic for each OT. It is immutable; the salt makes each extension independent.
 *
 * <p>For each block it sends its choices XORed with the streams of all 16 seeds. The sender lacks
 * one of those seeds, so it learns nothing.
 */
public final class OtReceiver {
  /** The bytes at the start of each message that are left for the caller's own header. */
  public static final int HEADER_BYTES = Long.BYTES;

  private final byte[] seeds;

  OtReceiver(byte[] seeds) {
    this.seeds = seeds;
  }

  /** Returns how many messages an extension of this many words takes. */
  public static int messages(int words) {
    return (words + Workspace.CHUNK_WORDS - 1) / Workspace.CHUNK_WORDS;
  }

  static int messageBytes(int words) {
    return HEADER_BYTES + SeedTrees.BLOCKS * words * Long.BYTES;
  }

  /**
   * Runs one OT for each choice bit and returns the chosen messages.
   *
   * @param salt 32 bytes that both sides agree on, and never use again with this pair
   * @param choices the choice bits, 64 to a word
   * @param narrowWords how many of those words choose one-bit messages
   * @param send takes the messages for {@link OtSender#extend}
   */
  public Pads extend(byte[] salt, long[] choices, int narrowWords, Consumer<byte[]> send) {
    Pads pads = Pads.allocate(narrowWords, choices.length - narrowWords);
    Workspace space = Workspace.keyed(seeds, salt);
    for (int first = 0; first < choices.length; first += Workspace.CHUNK_WORDS) {
      int words = Math.min(Workspace.CHUNK_WORDS, choices.length - first);
      byte[] message = new byte[messageBytes(words)];
      space.seek(first, words);
      for (int block = 0; block < SeedTrees.BLOCKS; block++) {
        space.expand(block, 0, words);
        mask(
            space.total, choices, first, message, HEADER_BYTES + block * words * Long.BYTES, words);
      }
      BitMatrix.transpose(space.rows, words);
      space.hash.apply(space.rows, first, words, 0, 0, pads);
      send.accept(message);
    }
    return pads;
  }

  private static void mask(
      long[] total, long[] choices, int first, byte[] message, int offset, int words) {
    for (int w = 0; w < words; w++) {
      Words.put(message, offset + w * Long.BYTES, total[w] ^ choices[first + w]);
    }
  }
}
