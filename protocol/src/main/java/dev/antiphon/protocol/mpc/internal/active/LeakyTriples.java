package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Words;
import java.util.function.BiConsumer;

/**
 * The leaky AND triples of Yang, Wang and Zhang, in five rounds. With {@code D} the XOR of all
 * deltas, and random shared bits {@code x}, {@code y} and {@code r}:
 *
 * <ol>
 *   <li>Each party has a share {@code phi} of {@code y D}. To each peer it sends the row {@code
 *       H(k) ^ H(k ^ delta) ^ phi}, where {@code k} is its key for that peer's bit of {@code x}.
 *       That gives shares of {@code (x y ^ r) D}.
 *   <li>{@code D} is odd, so the lowest bits, committed and opened, add up to {@code d = x y ^ r}.
 *       Then {@code z = r ^ d}.
 *   <li>Adding {@code d D} leaves shares of zero. Random sums of them are committed and opened.
 * </ol>
 *
 * <p>If the check passes, the triples are right. A wrong row passes if the receiver's bit of {@code
 * x} is 0, so a cheater can learn that bit at even odds of being caught: see {@link TripleBuckets}.
 */
public final class LeakyTriples {
  private final GlobalKey key;
  private final Lockstep net;
  private final AndTriples triples;
  private final BiConsumer<AndTriples, byte[]> then;
  private final long[] ownX;
  private final long[] products;

  private LeakyTriples(MacShares random, BiConsumer<AndTriples, byte[]> then) {
    int count = random.count / 3;
    this.then = then;
    key = random.key;
    net = key.net;
    triples =
        new AndTriples(
            random.slice(0, count), random.slice(count, count), random.slice(2 * count, count));
    ownX = triples.x().bits();
    products = triples.z().timesDeltas();
  }

  /**
   * Turns three random bits into each triple. It goes on with the checked triples, and a coin that
   * nobody knew while it could still attack one.
   */
  public static void make(MacShares random, BiConsumer<AndTriples, byte[]> then) {
    new LeakyTriples(random, then).sendRows();
  }

  private void sendRows() {
    long[] phi = triples.y().timesDeltas();
    addTimesX(phi);
    for (int peer : net.peers) {
      long[] macs = triples.x().fields(key.macOffset(peer));
      Words.xor(TweakedHash.apply(net.salt("triple rows", peer, net.self), macs), products);
    }
    net.address(
        MpcStep.TRIPLE_ROWS,
        peer -> rows(peer, phi),
        rows -> {
          for (int peer : net.peers) {
            addTimesX(rows[peer]);
          }
          net.commit(MpcStep.TRIPLE_BITS, lowestBits(), this::check);
        });
  }

  private long[] rows(int peer, long[] phi) {
    byte[] salt = net.salt("triple rows", net.self, peer);
    long[] zero = triples.x().fields(key.keyOffset(peer));
    long[] rows = new long[zero.length];
    for (int w = 0; w < rows.length; w++) {
      rows[w] = zero[w] ^ key.delta[w & 1];
    }
    TweakedHash.apply(salt, zero);
    TweakedHash.apply(salt, rows);
    Words.xor(zero, products);
    Words.xor(zero, rows);
    Words.xor(phi, rows);
    return rows;
  }

  private void addTimesX(long[] blocks) {
    for (int w = 0; w < products.length; w++) {
      products[w] ^= blocks[w] & -MacShares.bit(ownX, w >>> 1);
    }
  }

  private long[] lowestBits() {
    long[] bits = new long[ownX.length];
    for (int i = 0; i < triples.x().count; i++) {
      bits[i >>> 6] |= (products[2 * i] & 1) << i;
    }
    return bits;
  }

  private void check(long[] d, byte[] coin) {
    triples.z().addPublic(d);
    ShareOpener.addDeltaWhere(d, key.delta, products);
    net.commit(
        MpcStep.TRIPLE_SUMS,
        RandomSums.of(products, GlobalKey.WORDS, triples.z().count, coin),
        (sums, order) -> {
          net.requireEqual(sums, new long[sums.length], MpcCheck.TRIPLES, Lockstep.NOBODY);
          then.accept(triples, order);
        });
  }
}
