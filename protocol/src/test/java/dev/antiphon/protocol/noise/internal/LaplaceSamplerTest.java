package dev.antiphon.protocol.noise.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Every fit is seeded and takes 200,000 samples. */
class LaplaceSamplerTest {
  private final Prg prg = Fit.prg(1);

  /** The middle of this twin ends at two scales, so that high parts are common. */
  @Test
  void aPieceHasTheLowAndHighPartsAndDoesNotFitWithoutTheHighOnes() {
    LongToDoubleFunction number = g -> g >= 0 && g % 24 < 3 ? Math.exp(-g / 12.0) : 0;
    double total = LongStream.range(0, 500).mapToDouble(number).sum();
    LongToDoubleFunction law =
        k ->
            LongStream.range(0, 500)
                    .mapToDouble(g -> number.applyAsDouble(g) * number.applyAsDouble(g + k))
                    .sum()
                / (total * total);
    LaplaceSampler right = new LaplaceSampler(12, 3, 8);
    LaplaceSampler lowOnly = new LaplaceSampler(12, 3, 1 << 20);
    assertThat(Fit.pValue(() -> right.draw(prg), law, 150)).isGreaterThan(Fit.ALARM);
    assertThat(Fit.pValue(() -> lowOnly.draw(prg), law, 150)).isLessThan(Fit.ALARM);
  }
}
