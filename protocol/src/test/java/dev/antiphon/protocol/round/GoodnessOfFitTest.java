package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.hipparchus.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A chi-square test of 40,000 seeded samples of the whole protocol against the paper's staircase,
 * on the two halves of each step on each side of zero, at the level 1e-6. Active samples are
 * slower, so there are 1,500, or as many as {@code -DactiveSamples} says.
 */
class GoodnessOfFitTest {
  private static final int SAMPLES = 40_000;
  static final int ACTIVE_SAMPLES = Integer.getInteger("activeSamples", 1500);

  private static final double LEVEL = 1e-6;

  private static double[] realSamples(Mechanism mechanism, double epsilon) {
    return realSamples(mechanism, epsilon, Security.PASSIVE);
  }

  private static double[] realSamples(Mechanism mechanism, double epsilon, Security security) {
    int count = security == Security.ACTIVE ? ACTIVE_SAMPLES : SAMPLES;
    World world = new World(3, (long) (epsilon * 10));
    world.keepsPackets = false;
    world.sinks = true;
    Query query = Query.noise(count, 1).epsilon(Epsilon.of(epsilon)).mechanism(mechanism).build();
    assertThat(world.startAll().run(Request.of("r", query).withCollusion(1).withSecurity(security)))
        .isInstanceOf(Outcome.NoiseMade.class);
    long[] sums = new long[count];
    world.noise.values().forEach(z -> Words.add(z, sums));
    double units = mechanism instanceof Mechanism.Rotated ? 3 : 1;
    return LongStream.of(sums).mapToDouble(sum -> (sum / units + 0.5) / (1 << 24)).toArray();
  }

  private static double pValue(double[] samples, double epsilon) {
    double gamma = NoisePlan.of(Epsilon.of(epsilon), Loss.squared()).gamma();
    double b = Math.exp(-epsilon);
    double high = (1 - b) / (2 * (gamma + b * (1 - gamma)));
    List<Double> edges = new ArrayList<>(List.of(0.0));
    List<Double> masses = new ArrayList<>();
    double rest = 0.5;
    for (int part = 0; ; part++) {
      boolean low = part % 4 >= 2;
      double width = (low ? 1 - gamma : gamma) / 2;
      double mass = width * high * Math.pow(b, part / 4 + (low ? 1 : 0));
      if (mass * samples.length < 20 || (rest - mass) * samples.length < 20) {
        break;
      }
      edges.add(edges.get(part) + width);
      masses.add(mass);
      rest -= mass;
    }
    masses.add(rest);
    long[] observed = new long[2 * masses.size()];
    for (double sample : samples) {
      int found = Collections.binarySearch(edges, Math.abs(sample));
      observed[2 * (found >= 0 ? found : -found - 2) + (sample < 0 ? 1 : 0)]++;
    }
    double[] expected =
        IntStream.range(0, observed.length).mapToDouble(i -> masses.get(i / 2)).toArray();
    return new ChiSquareTest().chiSquareTest(expected, observed);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 1, 5})
  void theRingsNoiseIsTheStaircase(double epsilon) {
    assertThat(pValue(realSamples(Mechanism.ring(), epsilon), epsilon)).isGreaterThan(LEVEL);
  }

  @Test
  void theRotatedNoiseIsTheStaircaseAtEpsilon0() {
    double[] samples =
        realSamples(Mechanism.rotated(Epsilon.of(1), Rotation.HAAR, Calibration.TIGHT), 1.2);
    assertThat(pValue(samples, 1)).isGreaterThan(LEVEL);
    assertThat(pValue(samples, 1.2)).isLessThan(LEVEL);
  }

  @Test
  void activeNoiseIsTheSameStaircase() {
    double[] ring = realSamples(Mechanism.ring(), 2, Security.ACTIVE);
    assertThat(pValue(ring, 2)).isGreaterThan(LEVEL);
    assertThat(pValue(ring, 3)).isLessThan(LEVEL);
    Mechanism rotation = Mechanism.rotated(Epsilon.of(1), Rotation.HAAR, Calibration.TIGHT);
    double[] rotated = realSamples(rotation, 1.5, Security.ACTIVE);
    assertThat(pValue(rotated, 1)).isGreaterThan(LEVEL);
    assertThat(pValue(rotated, 1.5)).isLessThan(LEVEL);
  }

  @Test
  void laplaceIsRejected() {
    Random random = new Random(1);
    double[] laplace =
        DoubleStream.generate(() -> (random.nextExponential() - random.nextExponential()) / 5)
            .limit(SAMPLES)
            .toArray();
    assertThat(pValue(laplace, 5)).isLessThan(LEVEL);
    assertThat(pValue(realSamples(Mechanism.divisible(), 5), 5))
        .as("gamma shares")
        .isLessThan(LEVEL);
  }
}
