package dev.antiphon.protocol.mpc.internal.active;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hipparchus.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TripleBucketsTest {
  /**
   * Returns the best chance, over any number of batches, that a cheater fills a bucket before it is
   * caught. It tries every number of attacked triples, and goes on to the next batch if it
   * survives.
   */
  private static double bestChance(int buckets, int size) {
    double best = 0;
    long all = (long) buckets * size;
    for (int attacked = size; attacked <= Math.min(all, 500); attacked++) {
      double full = buckets;
      for (int i = 0; i < size; i++) {
        full *= (attacked - i) / (double) (all - i);
      }
      double survives = Math.pow(2, -attacked);
      best = Math.max(best, survives * full / (1 - survives));
    }
    return best;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 10, 63, 146, 400, 3000, 4000, 20_000, 400_000, 10_000_000})
  void theSizeIsTheLeastThatKeepsAWholeAttemptUnderTheBound(int buckets) {
    int size = TripleBuckets.size(buckets);
    assertThat(bestChance(buckets, size)).isLessThan(Math.pow(2, -40.8));
    assertThat(bestChance(buckets, size - 1)).isGreaterThan(Math.pow(2, -41));
  }

  /** The paper's sizes, for 2^-40 in one batch, change at about these counts. */
  @Test
  void theBoundAgreesWithThePublishedSizes() {
    assertThat(bestChance(320, 5)).isBetween(Math.pow(2, -40.3), Math.pow(2, -39.8));
    assertThat(bestChance(3100, 4)).isBetween(Math.pow(2, -40.3), Math.pow(2, -39.8));
    assertThat(bestChance(280_000, 3)).isBetween(Math.pow(2, -40.3), Math.pow(2, -39.8));
  }

  @Test
  void theCoinPicksEachBucketsMembers() {
    byte[] coin = new byte[Prg.SEED_BYTES];
    Prg prg = new Prg(coin);
    List<byte[]> sent = new ArrayList<>();
    Lockstep net = new Lockstep(0, 2, coin, prg, Conduct.HONEST, (peer, bytes) -> sent.add(bytes));
    MacShares all = new GlobalKey(net, new long[2], Map.of()).zeros(90);
    Arrays.setAll(all.columns, column -> prg.nextLongs(90));
    MacShares before = all.copy();
    List<AndTriples> made = new ArrayList<>();
    AndTriples leaky = new AndTriples(all.slice(0, 30), all.slice(30, 30), all.slice(60, 30));
    TripleBuckets.combine(leaky, 3, coin, new ShareOpener(all.key), made::add);
    // A peer that says the same opens every difference as 0.
    net.receive(1, sent.get(0));

    int[] order = TripleBuckets.shuffle(30, new Prg(coin));
    for (int c = 0; c < all.columns.length; c++) {
      long[] old = before.columns[c];
      for (int b = 0; b < 10; b++) {
        int[] its = {order[b], order[10 + b], order[20 + b]};
        assertThat(made.get(0).x().columns[c][b])
            .isEqualTo(old[its[0]] ^ old[its[1]] ^ old[its[2]]);
        assertThat(made.get(0).y().columns[c][b]).isEqualTo(old[30 + its[0]]);
        assertThat(made.get(0).z().columns[c][b])
            .isEqualTo(old[60 + its[0]] ^ old[60 + its[1]] ^ old[60 + its[2]]);
      }
    }
  }

  @Test
  void everyOrderIsEquallyLikely() {
    Prg prg = new Prg(new byte[Prg.SEED_BYTES]);
    Map<List<Integer>, Long> counts = new HashMap<>();
    for (int i = 0; i < 24_000; i++) {
      counts.merge(IntStream.of(TripleBuckets.shuffle(4, prg)).boxed().toList(), 1L, Long::sum);
    }
    long[] observed = counts.values().stream().mapToLong(Long::longValue).toArray();
    assertThat(observed).hasSize(24);
    double[] even = IntStream.range(0, 24).mapToDouble(i -> 1).toArray();
    assertThat(new ChiSquareTest().chiSquareTest(even, observed)).isGreaterThan(1e-6);
  }
}
