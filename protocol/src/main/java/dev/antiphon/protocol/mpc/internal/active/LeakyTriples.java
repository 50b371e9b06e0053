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
  private static final long[] NO_SHIFT = new long[GlobalKey.WORDS];

  private final GlobalKey key;
  private final Lockstep net;
  private final AndTriples triples;
  private final BiConsumer<AndTriples, byte[]> then;

  /** This party's bit of each {@code x}, as a word of all zeros or all ones. */
  private final long[] ownX;

  private final long[][] products;

  private LeakyTriples(MacShares random, BiConsumer<AndTriples, byte[]> then) {
    int count = random.count / 3;
    this.then = then;
    key = random.key;
    net = key.net;
    triples =
        new AndTriples(
            random.slice(0, count), random.slice(count, count), random.slice(2 * count, count));
    ownX = new long[count];
    MacShares.addWhere(triples.x().bits(), -1, ownX, 0, count);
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
    long[][] phi = triples.y().timesDeltas();
    addTimesX(phi[0], 0, products[0]);
    addTimesX(phi[1], 0, products[1]);
    for (int peer : net.peers) {
      byte[] salt = net.salt("triple rows", peer, net.self);
      new TweakedHash(salt).add(triples.x(), key.macColumn(peer), NO_SHIFT, products);
    }
    int count = ownX.length;
    net.address(
        MpcStage.TRIPLE_ROWS,
        peer -> rows(peer, phi),
        rows -> {
          for (int peer : net.peers) {
            addTimesX(rows[peer], 0, products[0]);
            addTimesX(rows[peer], count, products[1]);
          }
          net.commit(
              MpcStage.TRIPLE_BITS, MacShares.lowestBits(products[0], 0, count), this::check);
        });
  }

  /** Returns the low halves of the rows for a peer, and then the high ones. */
  private long[] rows(int peer, long[][] phi) {
    TweakedHash hash = new TweakedHash(net.salt("triple rows", net.self, peer));
    long[][] rows = new long[GlobalKey.WORDS][ownX.length];
    hash.add(triples.x(), key.keyColumn(peer), NO_SHIFT, rows);
    xor(rows, products);
    hash.add(triples.x(), key.keyColumn(peer), key.delta, rows);
    xor(phi, rows);
    return Lockstep.join(rows[0], rows[1]);
  }

  private void check(long[] d, byte[] coin) {
    triples.z().addPublic(d);
    key.addDeltaWhere(d, products);
    long[][] own = RandomSums.of(products, ownX.length, coin);
    net.commit(
        MpcStage.TRIPLE_SUMS,
        Lockstep.join(own[0], own[1]),
        (sums, order) -> {
          net.requireEqual(sums, new long[sums.length], MpcCheck.TRIPLES, Lockstep.NOBODY);
          then.accept(triples, order);
        });
  }

  private void addTimesX(long[] from, int first, long[] into) {
    for (int i = 0; i < ownX.length; i++) {
      into[i] ^= from[first + i] & ownX[i];
    }
  }

  private static void xor(long[][] from, long[][] into) {
    Words.xor(from[0], into[0]);
    Words.xor(from[1], into[1]);
  }
}
