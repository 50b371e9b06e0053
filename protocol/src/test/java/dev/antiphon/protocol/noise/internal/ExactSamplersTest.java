package dev.antiphon.protocol.noise.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.math.BigInteger;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.function.LongToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every fit is seeded and takes 200,000 samples. */
class ExactSamplersTest {
  private final Prg prg = Fit.prg(1);

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 7, 40})
  void geometricFitsItsScaleAndNotTheNext(long scale) {
    LongToDoubleFunction law = Fit.negativeBinomial(1, scale);
    assertThat(Fit.pValue(() -> ExactSamplers.geometric(prg, scale), law, 500))
        .isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(() -> ExactSamplers.geometric(prg, scale + 1 + scale / 20), law, 500))
        .isLessThan(Fit.ALARM);
  }

  @ParameterizedTest
  @ValueSource(ints = {24, 60, 61, 90})
  void geometricFitsOnBothSidesOfTheLongRange(int bits) {
    BigInteger scale = BigInteger.valueOf(5).shiftLeft(bits);
    LongSupplier high = () -> ExactSamplers.geometric(prg, scale).shiftRight(bits).longValueExact();
    assertThat(Fit.pValue(high, Fit.negativeBinomial(1, 5), 100)).isGreaterThan(Fit.ALARM);
  }

  @Test
  void aWideGeometricHasUniformLowBitsUnlikeAScaledDouble() {
    BigInteger scale = BigInteger.ONE.shiftLeft(70);
    LongToDoubleFunction uniform = k -> k >= 0 ? 1 / 64.0 : 0;
    assertThat(Fit.pValue(() -> ExactSamplers.geometric(prg, scale).longValue() & 63, uniform, 63))
        .isGreaterThan(Fit.ALARM);
    SplittableRandom random = new SplittableRandom(1);
    assertThat(Fit.pValue(() -> (long) (0x1p55 * random.nextExponential()) & 63, uniform, 63))
        .isLessThan(Fit.ALARM);
  }

  @Test
  void theFastGeometricEqualsThePlainOne() {
    Prg twin = Fit.prg(1);
    for (long scale = 1; scale < 1L << 55; scale = scale * 3 / 2 + 1) {
      assertThat(ExactSamplers.geometric(twin, BigInteger.valueOf(scale)))
          .isEqualTo(ExactSamplers.geometric(prg, scale));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 3, 20})
  void discreteLaplaceFitsAndADoubledZeroDoesNot(long scale) {
    LongToDoubleFunction law = Fit.discreteLaplace(scale);
    LongSupplier right =
        () -> ExactSamplers.discreteLaplace(prg, BigInteger.valueOf(scale)).longValueExact();
    LongSupplier doubledZero = () -> ExactSamplers.geometric(prg, scale) * (2 * prg.below(2) - 1);
    assertThat(Fit.pValue(right, law, 300)).isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(doubledZero, law, 300)).isLessThan(Fit.ALARM);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 50})
  void negativeBinomialFitsAndAnEvenCutDoesNot(int parts) {
    LongToDoubleFunction law = Fit.negativeBinomial(1.0 / parts, 12);
    LongSupplier right =
        () -> ExactSamplers.negativeBinomial(prg, ExactSamplers.geometric(prg, 12), parts);
    assertThat(Fit.pValue(right, law, 200)).isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(() -> ExactSamplers.geometric(prg, 12) / parts, law, 200))
        .isLessThan(Fit.ALARM);
  }
}
