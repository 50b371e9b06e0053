package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.antiphon.protocol.crypto.internal.Shamir;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.internal.server.Commit;
import dev.antiphon.protocol.round.internal.terms.Seals;
import java.math.BigDecimal;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** What hides one user's value from a server that can read every report. All runs are seeded. */
class HidingTest {
  private static final int SAMPLES = 4000;

  private static World noise(int users, Mechanism mechanism) {
    World world = new World(users, 1);
    world.sinks = true;
    Query query = Query.noise(SAMPLES, 1).epsilon(Epsilon.of(1)).mechanism(mechanism).build();
    world.startAll().run(Request.of("r", query).withCollusion(1));
    return world;
  }

  /** Of 4,000 uniform words, each bit is set in 2,000 +- 200 but for a chance of 1e-9. */
  private static boolean looksUniform(long[] words) {
    return IntStream.range(0, Long.SIZE - 1)
        .mapToLong(bit -> LongStream.of(words).filter(w -> ((w ^ w >> 1) >> bit & 1) == 1).count())
        .allMatch(changes -> Math.abs(changes - SAMPLES / 2) < 200);
  }

  @Test
  void underMasksNoProperSubsetOfUsersHasASmallSum() {
    for (Mechanism mechanism : List.of(Mechanism.ring(), Mechanism.divisible())) {
      World world = noise(5, mechanism);
      for (int subset = 1; subset < 32; subset++) {
        long[] sum = new long[SAMPLES];
        BitSet.valueOf(new long[] {subset}).stream()
            .forEach(i -> Words.add(world.noise.get(i + 1), sum));
        assertThat(looksUniform(sum)).as("subset %d", subset).isEqualTo(subset != 31);
      }
    }
  }

  /**
   * The estimate of a deviation from 4,000 samples is within 10% by more than 6 standard errors.
   */
  @Test
  void underRotationEachContributorAddsAFullStrengthVector() {
    World world = noise(5, Mechanism.rotated(Epsilon.of("0.9"), Rotation.HAAR, Calibration.TIGHT));
    RotationPlan plan =
        RotationPlan.of(
            5, Rotation.HAAR, Calibration.TIGHT, new BigDecimal("0.1"), NoisePlan.GRID_BITS);
    long[] sum = new long[SAMPLES];
    world.noise.values().forEach(z -> Words.add(z, sum));
    world.noise.forEach(
        (user, z) -> {
          double variance =
              IntStream.range(0, SAMPLES).mapToDouble(i -> Math.pow(z[i] - sum[i] / 5.0, 2)).sum()
                  / SAMPLES;
          assertThat(Math.sqrt(variance))
              .isCloseTo(Math.sqrt(2) * plan.userStandardDeviation(user - 1), withinPercentage(10));
        });
  }

  @Test
  void aReportOpensWithTPlusOneHoldersAndNoFewer() {
    World world = new World(6, 2);
    world.onServerWrites(
        (method, arguments, write) -> {
          write.run();
          throw new World.Crash();
        });
    world
        .startAll()
        .submit(Request.of("r", World.sum(Mechanism.divisible(), "1")).withCollusion(2));
    world.runFor(60_000);
    Commit commit = Commit.decode(world.serverStore.commits().get(0));
    Seals seals = new Seals("r", commit.attempt());
    for (int subset = 1; subset < 64; subset++) {
      Map<Integer, byte[]> shares = new TreeMap<>();
      BitSet.valueOf(new long[] {subset}).stream()
          .forEach(
              h -> shares.put(h, world.userStores.get(h + 1).holding("r").orElseThrow().shares()));
      List<byte[]> secrets = Shamir.combine(shares, 6);
      for (int rank = 0; rank < 6; rank++) {
        Optional<long[]> report = seals.open(rank, secrets.get(rank), commit.reports().get(rank));
        assertThat(report.isPresent()).isEqualTo(shares.size() > 2);
        report.ifPresent(
            opened -> assertThat(Math.abs(opened[0])).as("masked").isGreaterThan(1L << 48));
      }
    }
  }
}
