package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Transcript;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Makes a new global key for one batch.
 *
 * <p>No key may serve two batches. A cheater that makes the check of {@link LeakyTriples} fail can
 * read the key from it, and the key decrypts the triples of every batch that it served. With a key
 * for each, those are only triples that will never be used.
 *
 * <p>The key's bits are authenticated under the lasting key, and their MACs and keys are hashed to
 * the OTs of the new seed trees. A party's delta is whatever it chose in those OTs, so the check
 * that it had the same bits towards all its peers is the check that it has one global key.
 */
public final class BatchKey {
  private BatchKey() {}

  public static void agree(GlobalKey lasting, Consumer<GlobalKey> then) {
    Lockstep net = lasting.net;
    long[] delta = net.prg.nextLongs(GlobalKey.WORDS);
    // The triples need the XOR of all deltas to be odd.
    delta[0] = (delta[0] & ~1L) | (net.self == 0 ? 1 : 0);
    new AuthenticatedBits()
        .of(
            lasting,
            delta,
            MpcCheck.ONE_KEY,
            bits -> {
              Map<Integer, RandomOts> ots = new TreeMap<>();
              for (int peer : net.peers) {
                ots.put(peer, hash(bits, peer));
              }
              SeedPairing.agree(
                  net, delta, ots, pairings -> then.accept(new GlobalKey(net, delta, pairings)));
            });
  }

  private static RandomOts hash(MacShares bits, int peer) {
    GlobalKey lasting = bits.key;
    byte[] offering = lasting.net.salt("batch OT", lasting.net.self, peer);
    byte[] choosing = lasting.net.salt("batch OT", peer, lasting.net.self);
    long[][] keys = bits.keys(peer);
    long[][] macs = bits.macs(peer);
    RandomOts ots = new RandomOts();
    for (int i = 0; i < RandomOts.COUNT; i++) {
      long low = keys[0][i];
      long high = keys[1][i];
      ots.offered()[i][0] = hash(offering, i, low, high);
      ots.offered()[i][1] = hash(offering, i, low ^ lasting.delta[0], high ^ lasting.delta[1]);
      ots.chosen()[i] = hash(choosing, i, macs[0][i], macs[1][i]);
    }
    return ots;
  }

  private static byte[] hash(byte[] salt, int ot, long low, long high) {
    byte[] digest = new Transcript("batch OT key").add(salt).add(ot).add(low).add(high).digest();
    return Arrays.copyOf(digest, RandomOts.KEY_BYTES);
  }
}
