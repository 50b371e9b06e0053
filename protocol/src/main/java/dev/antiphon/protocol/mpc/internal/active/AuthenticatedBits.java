package dev.antiphon.protocol.mpc.internal.active;

import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Authenticates each party's bits to all its peers, in five rounds.
 *
 * <p>After the OT extension a coin picks random sums of the bits, which are opened with their MACs.
 * Towards one peer that is SoftSpoken's check that all trees had the same choices. Since the sums
 * are announced, it is also Wang, Ranellucci and Katz's check that all peers had the same. Each sum
 * is hidden by a spare bit, which is then dropped.
 */
public final class AuthenticatedBits {
  /** About how many words of shares a batch holds, unless one lane needs more. */
  public static final int BATCH_WORDS = 1 << 21;

  /** One batch after another uses these, which spares the collector from copying them. */
  private long[][] columns = {{}};

  /** Makes shares of bits that nobody knows. They are valid until the next call. */
  public void random(GlobalKey key, int count, Consumer<MacShares> then) {
    of(key, key.net.prg.nextLongs(MacShares.wordsFor(count)), MpcCheck.CHOICES, then);
  }

  /** Makes shares in which this party's bits are the given ones. */
  void of(GlobalKey key, long[] own, MpcCheck check, Consumer<MacShares> then) {
    Lockstep net = key.net;
    long[] bits = Lockstep.join(own, net.prg.nextLongs(RandomSums.COUNT / Long.SIZE));
    int count = Math.multiplyExact(bits.length, Long.SIZE);
    if (columns[MacShares.BIT_COLUMN].length < count) {
      columns = key.zeros(count).columns;
    }
    // The extension overwrites every other column.
    Arrays.fill(columns[MacShares.BIT_COLUMN], 0);
    MacShares shares = new MacShares(key, columns, 0, count);
    MacShares.addWhere(bits, 1, shares.columns[MacShares.BIT_COLUMN], 0, shares.count);
    long[] choices = SeedPairing.choices(bits);
    byte[][] salts = new byte[net.parties][];
    for (int peer : net.peers) {
      salts[peer] = net.salt("extension", peer, net.self);
    }
    net.address(
        MpcStage.EXTENSION,
        peer ->
            key.pairing(peer)
                .writeMacs(net.salt("extension", net.self, peer), choices, shares, peer),
        messages -> {
          for (int peer : net.peers) {
            key.pairing(peer).writeKeys(salts[peer], messages[peer], shares, peer);
          }
          net.commit(
              MpcStage.COIN, Lockstep.NOTHING, (nothing, coin) -> check(shares, coin, check, then));
        });
  }

  private static void check(
      MacShares shares, byte[] coin, MpcCheck check, Consumer<MacShares> then) {
    GlobalKey key = shares.key;
    int kept = shares.count - RandomSums.COUNT;
    MacShares sums =
        new MacShares(key, RandomSums.of(shares.columns, kept, coin), 0, RandomSums.COUNT);
    ShareOpener opener = new ShareOpener(key);
    opener.open(
        MpcStage.CHOICE_SUMS,
        sums.add(shares.slice(kept, RandomSums.COUNT)),
        values -> opener.verify(check, () -> then.accept(shares.slice(0, kept))));
  }
}
