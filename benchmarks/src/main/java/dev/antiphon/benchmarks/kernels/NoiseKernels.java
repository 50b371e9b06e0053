package dev.antiphon.benchmarks.kernels;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.noise.internal.DivisibleSampler;
import dev.antiphon.protocol.noise.internal.RotationSampler;
import java.math.BigDecimal;
import org.openjdk.jmh.annotations.Benchmark;

/** Nanoseconds for one draw of each local sampler, among 10 users at epsilon 1. */
public class NoiseKernels extends Kernel {
  private final DivisibleSampler piece =
      new DivisibleSampler(DivisiblePlan.of(Epsilon.of(1), 1L << NoisePlan.GRID_BITS, 10, 7));
  private final RotationSampler leaves =
      new RotationSampler(
          RotationPlan.of(
              10, Rotation.HAAR, Calibration.TIGHT, new BigDecimal("0.01"), NoisePlan.GRID_BITS));

  @Benchmark
  public long divisible() {
    return piece.draw(prg);
  }

  @Benchmark
  public long[] rotation() {
    return leaves.draw(prg);
  }
}
