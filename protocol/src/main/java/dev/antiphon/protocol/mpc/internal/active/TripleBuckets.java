package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.math.BigInteger;
import java.util.function.Consumer;

/**
 * Combines leaky triples in random buckets, as Wang, Ranellucci and Katz do. A bucket's {@code x}
 * is the XOR of its members', so it is secret unless a cheater attacked them all.
 */
public final class TripleBuckets {
  /** One batch leaks with probability 2^-41 at most, and so any number of them with under 2^-40. */
  static final int SECURITY_BITS = 41;

  private TripleBuckets() {}

  /**
   * Returns the least safe size for this many buckets, which is at least 3.
   *
   * <p>A cheater that attacks {@code g} of the {@code n B} triples goes unnoticed with probability
   * {@code 2^-g}, and then fills a bucket with probability {@code n C(g, B) / C(n B, B)} at most.
   * The product rises until {@code g = 2B}.
   */
  public static int size(int buckets) {
    for (int size = 3; ; size++) {
      long all = (long) Math.max(1, buckets) * size;
      int attacked = (int) Math.min(2L * size, all);
      BigInteger full = falling(attacked, size).multiply(BigInteger.valueOf(buckets));
      if (full.shiftLeft(SECURITY_BITS).compareTo(falling(all, size).shiftLeft(attacked)) <= 0) {
        return size;
      }
    }
  }

  /**
   * Goes on with a triple for each bucket. Each member after the first opens {@code d = y ^ y1},
   * and adds {@code x} and {@code z ^ d x}, which is {@code x y1}. The leaky triples are
   * overwritten.
   */
  public static void combine(
      AndTriples leaky, int size, byte[] coin, ShareOpener opener, Consumer<AndTriples> then) {
    int buckets = leaky.x().count / size;
    int[] order = shuffle(leaky.x().count, new Prg(coin));
    // Member m of bucket b is at m * buckets + b.
    MacShares x = leaky.x().permute(order);
    MacShares y = leaky.y().permute(order);
    MacShares z = leaky.z().permute(order);
    AndTriples first =
        new AndTriples(x.slice(0, buckets), y.slice(0, buckets), z.slice(0, buckets));
    for (int member = 1; member < size; member++) {
      y.slice(member * buckets, buckets).add(first.y());
    }
    opener.open(
        MpcStage.BUCKETS,
        y.slice(buckets, order.length - buckets),
        d -> {
          for (int member = 1; member < size; member++) {
            MacShares otherX = x.slice(member * buckets, buckets);
            first.x().add(otherX);
            first.z().add(z.slice(member * buckets, buckets));
            first.z().addTimes(d, (member - 1) * buckets, otherX);
          }
          then.accept(new AndTriples(first.x().copy(), first.y().copy(), first.z().copy()));
        });
  }

  static int[] shuffle(int count, Prg prg) {
    int[] order = new int[count];
    for (int i = 0; i < count; i++) {
      int place = (int) prg.below(i + 1L);
      order[i] = order[place];
      order[place] = i;
    }
    return order;
  }

  private static BigInteger falling(long from, int factors) {
    BigInteger product = BigInteger.ONE;
    for (int i = 0; i < factors; i++) {
      product = product.multiply(BigInteger.valueOf(from - i));
    }
    return product;
  }
}
