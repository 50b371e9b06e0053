package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.internal.Fit;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StaircaseCircuitTest {
  private static final int GRID = NoisePlan.GRID_BITS;

  @ParameterizedTest
  @ValueSource(doubles = {1, 2.5})
  void everyInputTogetherGivesExactlyTheLaw(double epsilon) {
    for (long narrowPoints = 1; narrowPoints <= 8; narrowPoints++) {
      assertExactLaw(new LawBuilder(2, 2).plan(Epsilon.of(epsilon), 3, narrowPoints));
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 5, 1", "6, 4, 0", "5, 3, 3", "10, 3, 1"})
  void soDoSeveralTriesAndAWideCoinThatNeverComesUp(long narrowPoints, int tries, long wide) {
    assertExactLaw(
        new StaircaseLaw(4, narrowPoints, List.of(Laws.coin(1, 2)), Laws.coin(wide, 2), tries));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.0001, 1, 30})
  void eachPeriodBitTurnsAtItsThresholdHoweverRareItIs(double epsilon) {
    StaircaseLaw law = LawBuilder.STANDARD.plan(Epsilon.of(epsilon), GRID, 1 << 20);
    Circuit circuit = StaircaseCircuit.of(law);
    long[] inputs = new long[circuit.inputs()];
    int next = 0;
    for (Coin coin : law.periodCoins()) {
      // Lane 0 holds the threshold minus one, lane 1 the threshold, and the other lanes zero.
      BigInteger below = coin.threshold().subtract(BigInteger.ONE);
      for (int bit = 0; bit < coin.bits(); bit++) {
        inputs[next++] = (below.testBit(bit) ? 1 : 0) | (coin.threshold().testBit(bit) ? 2 : 0);
      }
    }
    long[] outputs = circuit.evaluate(inputs);
    assertThat(Arrays.copyOfRange(outputs, GRID, outputs.length - 1))
        .hasSameSizeAs(law.periodCoins())
        .containsOnly(~2L);
  }

  /** Seeded, with 200,000 samples. */
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 1, 5, 10})
  void theRealGridFitsTheStaircaseAndAWrongPlanDoesNot(double epsilon) {
    NoisePlan plan = NoisePlan.of(Epsilon.of(epsilon), Loss.squared());
    long narrowPoints = (long) Math.scalb(plan.gamma(), GRID);
    assertThat(fit(plan, epsilon, plan.gamma())).isGreaterThan(Fit.ALARM);
    assertThat(
            fit(NoisePlan.of(Epsilon.of(epsilon * 1.2), GRID, narrowPoints), epsilon, plan.gamma()))
        .isLessThan(Fit.ALARM);
  }

  /** Seeded, with 200,000 samples. */
  @Test
  void aStairOfTheWrongWidthIsRejected() {
    assertThat(fit(NoisePlan.of(Epsilon.of(5), GRID, 36 << 16), 5, 37 / 256.0))
        .isLessThan(Fit.ALARM);
  }

  private static double fit(NoisePlan plan, double epsilon, double gamma) {
    int binBits = epsilon < 1 ? 3 : 9;
    double bin = Math.scalb(1.0, -binBits);
    LongToDoubleFunction law =
        k -> {
          double start = (k < 0 ? ~k : k) * bin;
          return (Laws.staircaseTail(epsilon, gamma, start)
                  - Laws.staircaseTail(epsilon, gamma, start + bin))
              / 2;
        };
    Prg prg = Fit.prg(6);
    Circuit circuit = plan.circuit();
    long[] samples =
        IntStream.range(0, Fit.SAMPLES / Long.SIZE)
            .mapToObj(i -> lanes(circuit.evaluate(prg.nextLongs(circuit.inputs()))))
            .flatMapToLong(LongStream::of)
            .toArray();
    PrimitiveIterator.OfLong iterator = LongStream.of(samples).iterator();
    return Fit.pValue(() -> iterator.nextLong() >> (GRID - binBits), law, 4000);
  }

  private static void assertExactLaw(StaircaseLaw law) {
    Circuit circuit = StaircaseCircuit.of(law);
    int bound = Laws.bound(law);
    long[] counts = new long[2 * bound];
    long[] inputs = new long[circuit.inputs()];
    // The first six inputs spell the lane's number, and the others the word's.
    for (int lane = 0; lane < Long.SIZE; lane++) {
      for (int i = 0; i < 6; i++) {
        inputs[i] |= (long) (lane >> i & 1) << lane;
      }
    }
    for (long word = 0; word < 1L << (inputs.length - 6); word++) {
      for (int i = 6; i < inputs.length; i++) {
        inputs[i] = -(word >> (i - 6) & 1);
      }
      for (long value : lanes(circuit.evaluate(inputs))) {
        counts[(int) value + bound]++;
      }
    }
    for (int value = -bound; value < bound; value++) {
      Fraction counted = Fraction.of(counts[value + bound], 1L << inputs.length);
      assertThat(counted.minus(Laws.mass(law, value)).doubleValue())
          .as("the mass of %d in %s", value, law)
          .isZero();
    }
  }

  private static long[] lanes(long[] outputs) {
    long[] values = new long[Long.SIZE];
    for (int lane = 0; lane < values.length; lane++) {
      values[lane] = -(outputs[outputs.length - 1] >>> lane & 1);
      for (int bit = outputs.length - 2; bit >= 0; bit--) {
        values[lane] = 2 * values[lane] + (outputs[bit] >>> lane & 1);
      }
    }
    return values;
  }
}
