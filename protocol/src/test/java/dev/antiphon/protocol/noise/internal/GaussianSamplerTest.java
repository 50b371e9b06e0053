package dev.antiphon.protocol.noise.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.GaussianPlan;
import java.util.function.LongSupplier;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every fit is seeded and takes 200,000 samples. */
class GaussianSamplerTest {
  private final Prg prg = Fit.prg(1);

  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void fitsPointByPointAndADoubledZeroDoesNot(int deviation) {
    long[] draws = draws(new GaussianSampler(deviation));
    LongToDoubleFunction law = gaussian(deviation, 0);
    assertThat(Fit.pValue(each(LongStream.of(draws)), law, 100)).isGreaterThan(Fit.ALARM);
    LongStream doubled =
        LongStream.of(draws).flatMap(v -> v == 0 ? LongStream.of(0, 0) : LongStream.of(v));
    assertThat(Fit.pValue(each(doubled), law, 100)).isLessThan(Fit.ALARM);
  }

  @Test
  void theRealPieceHasItsDeviationAndUniformLowBits() {
    long[] draws = draws(new GaussianSampler(GaussianPlan.standard()));
    assertThat(Fit.pValue(each(LongStream.of(draws).map(v -> v >> 20)), gaussian(32, 0.5), 200))
        .isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(each(LongStream.of(draws).map(v -> v >> 20)), gaussian(33, 0.5), 200))
        .isLessThan(Fit.ALARM);
    assertThat(Fit.pValue(each(LongStream.of(draws).map(v -> v & 63)), k -> k < 0 ? 0 : 0x1p-6, 63))
        .isGreaterThan(Fit.ALARM);
  }

  private long[] draws(GaussianSampler sampler) {
    return LongStream.generate(() -> sampler.draw(prg)).limit(Fit.SAMPLES).toArray();
  }

  private static LongSupplier each(LongStream values) {
    return values.iterator()::nextLong;
  }

  private static LongToDoubleFunction gaussian(double deviation, double shift) {
    return k ->
        Math.exp(-Math.pow((k + shift) / deviation, 2) / 2) / (deviation * Math.sqrt(2 * Math.PI));
  }
}
