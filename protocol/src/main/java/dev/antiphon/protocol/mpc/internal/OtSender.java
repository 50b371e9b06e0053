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
  private final long deltaLow;
  private final long deltaHigh;

  /**
   * Both messages of each OT.
   *
   * @param zero what choice 0 gets
   * @param one what choice 1 gets
   */
  public record Messages(Pads zero, Pads one) {}

  OtSender(byte[] seeds, BitSet delta) {
    this.seeds = seeds;
    long[] halves = Arrays.copyOf(delta.toLongArray(), 2);
    deltaLow = halves[0];
    deltaHigh = halves[1];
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
      space.seek(first, words);
      for (int block = 0; block < SeedTrees.BLOCKS; block++) {
        space.expand(block, 1, words);
        Words.get(
            message, OtReceiver.HEADER_BYTES + block * words * Long.BYTES, space.total, words);
        for (int row = block * SeedTrees.LEVELS; row < (block + 1) * SeedTrees.LEVELS; row++) {
          long bit = ((row < Long.SIZE ? deltaLow : deltaHigh) >>> (row % Long.SIZE)) & 1;
          correct(space.rows[row], space.total, -bit, words);
        }
      }
      BitMatrix.transpose(space.rows, words);
      space.hash.apply(space.rows, first, words, deltaLow, deltaHigh, zero, one);
    }
    return new Messages(zero, one);
  }

  private static void correct(long[] row, long[] correction, long mask, int words) {
    for (int w = 0; w < words; w++) {
      row[w] ^= correction[w] & mask;
    }
  }
}
