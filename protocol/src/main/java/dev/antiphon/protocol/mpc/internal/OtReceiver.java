package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Words;
import java.util.function.Consumer;

/**
 * The choosing side of SoftSpoken OT extension (Roy, 2022) with blocks of four bits, which costs 32
 * bits of traffic for each OT. It is immutable; the salt makes each extension independent.
 *
 * <p>Each message is the hash of this side's 128 bits from the {@link Workspace}.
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
      long[][] columns = space.choose(choices, first, words, Words.view(message, HEADER_BYTES));
      space.hash(first).apply(columns, first, words, 0, 0, pads);
      send.accept(message);
    }
    return pads;
  }
}
