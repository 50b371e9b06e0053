package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.crypto.internal.Words;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The sending side of the extension that {@link OtReceiver} describes. Its secret {@code delta} is
 * the places of the 32 seeds that it lacks. Its column of each OT equals the receiver's when the
 * choice is 0, and differs by {@code delta} when it is 1; the two messages are the hashes of both.
 */
public final class OtSender {
  private final byte[] seeds;
  private final long[] delta;

  /**
   * Both messages of each OT.
   *
   * @param zero what choice 0 gets
   * @param one what choice 1 gets
   */
  public record Messages(Pads zero, Pads one) {}

  OtSender(byte[] seeds, BitSet delta) {
    this.seeds = seeds;
    this.delta = Arrays.copyOf(delta.toLongArray(), 2);
  }

  /** Answers all the messages of one {@link OtReceiver#extend}. */
  public Messages extend(byte[] salt, List<byte[]> messages, int narrowWords, int wideWords) {
    Pads zero = Pads.allocate(narrowWords, wideWords);
    Pads one = Pads.allocate(narrowWords, wideWords);
    Workspace space = Workspace.keyed(seeds, salt);
    int allWords = narrowWords + wideWords;
    for (int first = 0; first < allWords; first += Workspace.CHUNK_WORDS) {
      int words = Math.min(Workspace.CHUNK_WORDS, allWords - first);
      byte[] message = messages.get(first / Workspace.CHUNK_WORDS);
      Sizes.require(message, OtReceiver.messageBytes(words));
      long[][] columns =
          space.offer(delta, first, words, Words.view(message, OtReceiver.HEADER_BYTES));
      space.hash(first).apply(columns, first, words, delta[0], delta[1], zero, one);
    }
    return new Messages(zero, one);
  }
}
