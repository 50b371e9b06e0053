package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.GaussianPlan;
import dev.antiphon.protocol.plan.NoiseDecoder;
import dev.antiphon.protocol.plan.NoiseModel;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.hipparchus.distribution.RealDistribution;
import org.hipparchus.distribution.continuous.LaplaceDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.stat.inference.ChiSquareTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The Gaussian and the Laplace from the whole protocol, on seeded randomness. Chi-square tests at
 * the level 1e-6 look at the shape, and at the low digits, which only the local pieces fill.
 */
class JointLawsFitTest {
  private static final double LEVEL = 1e-6;
  private static final int CELLS = 10;

  @ParameterizedTest
  @CsvSource({"PASSIVE, 8000", "ACTIVE, 300"})
  void theGaussianHasACuratorsDeviationAndNoGaps(Security mode, int count) {
    World world = new World(3, 1);
    world.keepsPackets = false;
    world.sinks = true;
    Query query = Query.noise(count, 1).epsilon(Epsilon.of(1)).delta(Delta.of("1e-6")).build();
    assertThat(
            world
                .startAll()
                .run(
                    Request.of("r", query)
                        .withCollusion(mode == Security.ACTIVE ? 1 : 2)
                        .withSecurity(mode)))
        .isInstanceOf(Outcome.NoiseMade.class);
    long[][] z = world.noise.values().toArray(long[][]::new);
    NoiseDecoder decoder = NoiseDecoder.of(query, 3);
    double[] samples = IntStream.range(0, count).mapToDouble(i -> decoder.sum(z, i)).toArray();
    assertThat(fit(samples, new NormalDistribution(0, 4.2247))).isGreaterThan(LEVEL);
    assertThat(fit(samples, new NormalDistribution(0, mode == Security.ACTIVE ? 2.5 : 3.8)))
        .isLessThan(LEVEL);
    long[] points = new long[count];
    world.noise.values().forEach(own -> Words.add(own, points));
    long gap = GaussianPlan.standard().multiplier();
    assertThat(filling(points, gap)).isGreaterThan(LEVEL);
    assertThat(filling(withNoLocalPiece(query, count), gap)).isLessThan(LEVEL);
  }

  @ParameterizedTest
  @CsvSource({"PASSIVE, 8000", "ACTIVE, 300"})
  void theLaplaceHasACuratorsScaleAndNoGaps(Security mode, int count) {
    ColumnNames names = ColumnNames.of(IntStream.range(0, count).mapToObj(i -> "x" + i).toList());
    Query query =
        Query.l1Vector(names, 0.5).epsilon(Epsilon.of(1)).mechanism(Mechanism.ring()).build();
    World world = new World(2, 2);
    world.keepsPackets = false;
    world.data = user -> UserData.ofRows(names, new double[count]);
    Result result = world.startAll().release(Request.of("r", query).withSecurity(mode)).result();
    double[] samples = result.estimates().stream().mapToDouble(Estimate::value).toArray();
    assertThat(fit(samples, new LaplaceDistribution(0, 1))).isGreaterThan(LEVEL);
    assertThat(fit(samples, new LaplaceDistribution(0, mode == Security.ACTIVE ? 0.5 : 0.85)))
        .isLessThan(LEVEL);
    long gap =
        LongStream.of(NoiseModel.of(query, 2, 1).weights()).map(Math::abs).min().orElseThrow();
    long[] points = DoubleStream.of(samples).mapToLong(x -> Math.round(x * Grid.POINTS)).toArray();
    assertThat(filling(points, gap)).isGreaterThan(LEVEL);
    assertThat(filling(withNoLocalPiece(query, count), gap)).isLessThan(LEVEL);
  }

  /** The planted fault: the circuit's sample alone. */
  private static long[] withNoLocalPiece(Query query, int count) {
    NoiseModel model = NoiseModel.of(query, 2, 1);
    Circuit circuit = model.circuit().orElseThrow();
    long[] weights = model.weights();
    Random random = new Random(3);
    return LongStream.generate(
            () -> {
              long[] bits = circuit.evaluate(random.longs(circuit.inputs()).toArray());
              return IntStream.range(0, bits.length)
                  .mapToLong(i -> (bits[i] & 1) * weights[i])
                  .sum();
            })
        .limit(Math.min(count, 300))
        .toArray();
  }

  private static double fit(double[] samples, RealDistribution law) {
    return uniformity(DoubleStream.of(samples).map(law::cumulativeProbability));
  }

  private static double filling(long[] points, long gap) {
    return uniformity(LongStream.of(points).mapToDouble(x -> (double) Math.floorMod(x, gap) / gap));
  }

  private static double uniformity(DoubleStream shares) {
    long[] observed = new long[CELLS];
    shares.forEach(share -> observed[Math.min(CELLS - 1, (int) (share * CELLS))]++);
    return new ChiSquareTest()
        .chiSquareTest(DoubleStream.generate(() -> 1).limit(CELLS).toArray(), observed);
  }
}
