package dev.antiphon.protocol.noise.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.GaussianPlan;

/**
 * Draws one contributor's local piece of Gaussian noise, exactly, by the rejection method of
 * Canonne, Kamath and Steinke. How long a draw takes depends on its value.
 */
public final class GaussianSampler {
  private final int deviation;

  public GaussianSampler(GaussianPlan plan) {
    this(plan.localDeviation());
  }

  GaussianSampler(int deviation) {
    this.deviation = deviation;
  }

  /** Returns {@code v} points with probability proportional to {@code exp(-v^2 / (2 s^2))}. */
  public long draw(Prg prg) {
    long s = deviation;
    while (true) {
      // A weight of exp(-m / s), kept with exp(-(m - s)^2 / (2 s^2)), is the Gaussian's.
      long magnitude = ExactSamplers.geometric(prg, s);
      boolean negative = prg.nextLong() < 0;
      // With |m - s| = a s + r, the exponent falls into three terms that fit in a long.
      long a = Math.abs(magnitude - s) / s;
      long r = Math.abs(magnitude - s) % s;
      // Zero would otherwise come up under both signs.
      if ((magnitude > 0 || !negative)
          && toss(prg, Math.multiplyExact(a, a), 2)
          && toss(prg, a * r, s)
          && toss(prg, r * r, 2 * s * s)) {
        return negative ? -magnitude : magnitude;
      }
    }
  }

  /** Returns true with probability {@code exp(-numerator / denominator)}. */
  private static boolean toss(Prg prg, long numerator, long denominator) {
    for (long rest = numerator; rest > 0; rest -= denominator) {
      // For x <= 1, a run of successes at x/1, x/2 and so on is even with probability exp(-x).
      int k = 1;
      while (prg.below(denominator) < rest && prg.below(k) == 0) {
        k++;
      }
      if (k % 2 == 0) {
        return false;
      }
    }
    return true;
  }
}
