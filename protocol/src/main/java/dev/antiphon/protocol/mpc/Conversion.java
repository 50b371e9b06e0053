package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.internal.OtSender;
import java.nio.LongBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Turns XOR shares of the outputs into weighted sums of them, as additive shares modulo 2^64.
 *
 * <p>For each output bit the parties share a random bit {@code r} both ways. Its additive shares
 * are built party by party, as {@code R ^ r_j = r_j + (1 - 2 r_j) R}, with one correlated OT from
 * each earlier party in which {@code j} chooses {@code r_j}. That needs no output, so it runs
 * beside the circuit. At the end the parties open the output masked by {@code r}.
 */
final class Conversion {
  private final Slices slices;
  private final int bits;
  private final boolean first;
  private final long[] masks;

  /** This party's additive share of each mask bit, at the bit's position. */
  private final long[] shares;

  /** The messages of the OTs for each later party, which choose by its mask bits. */
  private final Map<Integer, OtSender.Messages> offers = new TreeMap<>();

  Conversion(Slices slices, int bits, int party, Prg prg) {
    this.slices = slices;
    this.bits = bits;
    this.first = party == 0;
    masks = prg.nextLongs(slices.wordsFor(bits));
    shares = new long[masks.length * Long.SIZE];
    for (int i = 0; i < shares.length; i++) {
      shares[i] = Slices.bit(masks, i);
    }
  }

  /** Returns this party's OT choices towards each earlier party. */
  long[] choices() {
    return masks;
  }

  int correctionWords() {
    return shares.length;
  }

  void addChosen(long[] chosen) {
    for (int i = 0; i < shares.length; i++) {
      shares[i] -= 2 * chosen[i];
    }
  }

  void addOffered(int peer, OtSender.Messages messages) {
    offers.put(peer, messages);
  }

  /** Takes an earlier party's corrections. */
  void correct(LongBuffer message) {
    long[] piece = new long[Long.SIZE];
    for (int w = 0; w < masks.length; w++) {
      message.get(piece);
      for (int k = 0; k < Long.SIZE; k++) {
        shares[w * Long.SIZE + k] -= (2 * piece[k]) & -((masks[w] >>> k) & 1);
      }
    }
  }

  /**
   * Returns the corrections for a later party. Call it for those parties in order, once every
   * earlier party's corrections are in.
   */
  long[] corrections(int peer) {
    OtSender.Messages offer = Objects.requireNonNull(offers.remove(peer));
    long[] zero = offer.zero().words();
    long[] one = offer.one().words();
    for (int i = 0; i < shares.length; i++) {
      one[i] = zero[i] - one[i] + shares[i];
      shares[i] += 2 * zero[i];
    }
    return one;
  }

  /** Returns this party's share of the masked outputs. */
  long[] masked(long[][] outputs) {
    long[] masked = new long[masks.length];
    for (int bit = 0; bit < bits; bit++) {
      for (int w = 0; w < slices.words; w++) {
        slices.put(masked, bit, w, outputs[bit][w] ^ slices.get(masks, bit, w));
      }
    }
    return masked;
  }

  /**
   * Adds this party's share of each lane's numbers, lane after lane, given the opened masked
   * outputs.
   */
  void addShares(long[] opened, long[][] weights, long[] integers, int firstLane) {
    long one = first ? 1 : 0;
    for (int number = 0; number < weights.length; number++) {
      for (int bit = 0; bit < bits; bit++) {
        long weight = weights[number][bit];
        int start = slices.position(bit, 0);
        for (int lane = 0; weight != 0 && lane < slices.lanes; lane++) {
          long share = shares[start + lane];
          long flip = -Slices.bit(opened, start + lane);
          integers[(firstLane + lane) * weights.length + number] +=
              weight * (share + ((one - 2 * share) & flip));
        }
      }
    }
  }
}
