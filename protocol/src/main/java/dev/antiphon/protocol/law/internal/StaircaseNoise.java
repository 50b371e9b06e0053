package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.noise.internal.TailSampler;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.ToLongFunction;

/** The staircase. Its circuit samples the core, and each contributor adds a tail. */
public sealed class StaircaseNoise implements JointLaw permits GeometricNoise {
  private final NoisePlan whole;
  private final TailedPlan plan;

  StaircaseNoise(NoisePlan whole, int periodBits, int contributors) {
    this.whole = whole;
    plan =
        TailedPlan.of(whole, periodBits, contributors)
            .orElseThrow(
                () -> new IllegalArgumentException("no core has " + periodBits + " period bits"));
  }

  /** Returns the plan from which the core is cut. */
  public NoisePlan whole() {
    return whole;
  }

  public TailedPlan plan() {
    return plan;
  }

  @Override
  public double certifiedEpsilon() {
    return plan.certificate().certifiedEpsilon();
  }

  @Override
  public OptionalDouble log2Delta() {
    return plan.ratioNumerator().signum() > 0
        ? OptionalDouble.empty()
        : OptionalDouble.of(plan.certificate().log2Delta());
  }

  @Override
  public Circuit circuit() {
    return plan.circuit();
  }

  /** The outputs are a number in two's complement. */
  @Override
  public long[][] weights() {
    long[] weights = new long[circuit().outputs()];
    Arrays.setAll(weights, bit -> (bit == weights.length - 1 ? -1L : 1L) << bit);
    return new long[][] {weights};
  }

  @Override
  public ToLongFunction<Prg> localDraw() {
    return new TailSampler(plan)::draw;
  }

  @Override
  public String name() {
    return "staircase";
  }

  @Override
  public long halfWidth(double confidence) {
    return plan.halfWidth(confidence);
  }

  @Override
  public long maxMagnitude() {
    return plan.maxMagnitude();
  }

  @Override
  public double cost(Loss loss, double sensitivity) {
    return plan.expectedCost(loss, sensitivity);
  }

  @Override
  public double tailsLogMoment(double t) {
    return plan.tailsLogMoment(t);
  }
}
