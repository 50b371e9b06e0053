package dev.antiphon.protocol.noise.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongSupplier;
import java.util.function.LongToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.hipparchus.special.Gamma;
import org.hipparchus.stat.inference.ChiSquareTest;

/** Seeded chi-square tests of goodness of fit. */
public final class Fit {
  /** A right sampler falls below this p-value for one seed in a million. */
  public static final double ALARM = 1e-6;

  public static final int SAMPLES = 200_000;

  private Fit() {}

  public static Prg prg(long seed) {
    return new Prg(ByteBuffer.allocate(Prg.SEED_BYTES).putLong(seed).array());
  }

  /**
   * Returns the p-value of {@link #SAMPLES} draws against a law on the integers. Each value from
   * {@code -reach} to {@code reach} that is expected 20 times has a bin; the rest share one.
   */
  public static double pValue(LongSupplier sampler, LongToDoubleFunction law, int reach) {
    long[] values =
        LongStream.rangeClosed(-reach, reach)
            .filter(value -> law.applyAsDouble(value) * SAMPLES >= 20)
            .toArray();
    double[] masses = LongStream.of(values).mapToDouble(law).toArray();
    double[] expected = Arrays.copyOf(masses, values.length + 1);
    expected[values.length] = Math.max(1e-12, 1 - DoubleStream.of(masses).sum());
    long[] observed = new long[expected.length];
    for (int i = 0; i < SAMPLES; i++) {
      int bin = Arrays.binarySearch(values, sampler.getAsLong());
      observed[bin < 0 ? values.length : bin]++;
    }
    return new ChiSquareTest().chiSquareTest(expected, observed);
  }

  public static LongToDoubleFunction negativeBinomial(double shape, double scale) {
    double start = shape * Math.log(-Math.expm1(-1 / scale)) - Gamma.logGamma(shape);
    return k ->
        k < 0
            ? 0
            : Math.exp(start + Gamma.logGamma(k + shape) - Gamma.logGamma(k + 1.0) - k / scale);
  }

  public static LongToDoubleFunction discreteLaplace(double scale) {
    return k -> Math.tanh(0.5 / scale) * Math.exp(-Math.abs(k) / scale);
  }
}
