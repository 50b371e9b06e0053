package dev.antiphon.protocol.noise.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.DivisiblePlan;
import java.math.BigDecimal;
import java.math.BigInteger;

/** Draws one user's shares of divisible noise. */
public final class DivisibleSampler {
  private final long scaleNumerator;
  private final long scaleDenominator;
  private final int parts;

  public DivisibleSampler(DivisiblePlan plan) {
    int decimals = Math.max(0, plan.scale().scale());
    BigDecimal numerator = plan.scale().movePointRight(decimals);
    scaleNumerator = numerator.longValueExact();
    scaleDenominator = BigInteger.TEN.pow(decimals).longValueExact();
    parts = plan.honestUsers();
  }

  /** Returns the share of one coordinate, in grid points. */
  public long draw(Prg prg) {
    long up = negativeBinomial(prg);
    return up - negativeBinomial(prg);
  }

  private long negativeBinomial(Prg prg) {
    // A geometric that is divided by d and rounded down is a geometric of 1/d of the scale.
    long geometric = ExactSamplers.geometric(prg, scaleNumerator) / scaleDenominator;
    return ExactSamplers.negativeBinomial(prg, geometric, parts);
  }
}
