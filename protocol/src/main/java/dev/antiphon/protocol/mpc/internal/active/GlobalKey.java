package dev.antiphon.protocol.mpc.internal.active;

import java.util.Map;
import java.util.Objects;

/**
 * A party's secret {@code delta}, under which all its peers' bits are authenticated to it, with the
 * pairings made under it. It also fixes which column of {@link MacShares} holds what.
 */
public final class GlobalKey {
  /** The words of a MAC, of a key and of delta. */
  static final int WORDS = 2;

  public final Lockstep net;

  final long[] delta;

  private final Map<Integer, SeedPairing> pairings;

  GlobalKey(Lockstep net, long[] delta, Map<Integer, SeedPairing> pairings) {
    this.net = net;
    this.delta = delta;
    this.pairings = pairings;
  }

  /** Returns the words of one share: its bit, and then a MAC and a key for each peer. */
  public static int shareWords(int parties) {
    return 1 + 2 * WORDS * (parties - 1);
  }

  /** Returns shares of this many zeros. */
  public MacShares zeros(int count) {
    return new MacShares(this, new long[shareWords(net.parties)][count], 0, count);
  }

  SeedPairing pairing(int peer) {
    return Objects.requireNonNull(pairings.get(peer));
  }

  /** Returns the first column of the MACs of this party's bits under a peer's delta. */
  int macColumn(int peer) {
    return 1 + 2 * WORDS * (peer < net.self ? peer : peer - 1);
  }

  /** Returns the first column of this party's keys for a peer's bits. */
  int keyColumn(int peer) {
    return macColumn(peer) + WORDS;
  }

  /** XORs delta into each 128-bit block whose bit is set. Blocks are a low and a high column. */
  void addDeltaWhere(long[] bits, long[][] blocks) {
    for (int half = 0; half < WORDS; half++) {
      MacShares.addWhere(bits, delta[half], blocks[half], 0, blocks[half].length);
    }
  }
}
