package dev.antiphon.protocol.mpc.internal.active;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Prg;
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
