package dev.antiphon.protocol.mpc.internal.active;

import java.util.Map;
import java.util.Objects;

/**
 * A party's secret {@code delta}, under which all its peers' bits are authenticated to it, with the
 * pairings made under it. It also fixes where the parts of a share lie in {@link MacShares}.
 */
public final class GlobalKey {
  /** The words of a MAC, of a key and of delta. */
  static final int WORDS = 2;

  public final Lockstep net;

  final long[] delta;

  /** The words of one share: its bit, and then a MAC and a key for each peer. */
  final int width;

  private final Map<Integer, SeedPairing> pairings;

  GlobalKey(Lockstep net, long[] delta, Map<Integer, SeedPairing> pairings) {
    this.net = net;
    this.delta = delta;
    this.pairings = pairings;
    width = shareWords(net.parties);
  }

  public static int shareWords(int parties) {
    return 1 + 2 * WORDS * (parties - 1);
  }

  /** Returns shares of this many zeros. */
  public MacShares zeros(int count) {
    return new MacShares(this, new long[Math.multiplyExact(count, width)], 0, count);
  }

  /**
   * Returns a share of the constant 1: the first party has the bit, and the others' keys follow.
   */
  public MacShares one() {
    MacShares one = zeros(1);
    if (net.self == 0) {
      one.words[0] = 1;
    } else {
      System.arraycopy(delta, 0, one.words, keyOffset(0), WORDS);
    }
    return one;
  }

  SeedPairing pairing(int peer) {
    return Objects.requireNonNull(pairings.get(peer));
  }

  /** Returns where in a share the MAC of this party's bit under a peer's delta is. */
  int macOffset(int peer) {
    return 1 + 2 * WORDS * (peer < net.self ? peer : peer - 1);
  }

  /** Returns where in a share this party's key for a peer's bit is. */
  int keyOffset(int peer) {
    return macOffset(peer) + WORDS;
  }
}
