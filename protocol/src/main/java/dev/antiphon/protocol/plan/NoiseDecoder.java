package dev.antiphon.protocol.plan;

import dev.antiphon.protocol.noise.GaussianPlan;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Query;
import org.jspecify.annotations.Nullable;

/** Reads the users' noise from a run of {@link NoiseSamples}, in the units of its sensitivity. */
public final class NoiseDecoder {
  private final boolean rotated;
  private final long multiplier;
  private final double offset;
  private final double point;

  private NoiseDecoder(Mechanism mechanism, @Nullable Mu mu, int users, double sensitivity) {
    rotated = mechanism instanceof Mechanism.Rotated;
    multiplier = rotated ? users : 1;
    if (mu == null) {
      offset = mechanism instanceof Mechanism.Divisible ? 0 : 0.5;
      point = Math.scalb(sensitivity, -NoisePlan.GRID_BITS);
    } else {
      offset = (double) GaussianPlan.standard().offset();
      point = sensitivity / (double) GaussianPlan.standard().maxMove(mu);
    }
  }

  /** Returns the decoder for a query of noise samples among so many users. */
  public static NoiseDecoder of(Query query, int users) {
    if (!(query.statistic() instanceof NoiseSamples noise)) {
      throw new IllegalArgumentException("only a query of noise samples shows the users' noise");
    }
    return new NoiseDecoder(query.mechanism(), query.mu().orElse(null), users, noise.sensitivity());
  }

  /** Returns whether one user's noise is a real value, as under rotated, or a ring element. */
  public boolean hasRealValues() {
    return rotated;
  }

  /** Returns one user's noise under rotated. The users' values add up to {@link #sum}. */
  public double realValue(long z) {
    if (!rotated) {
      throw new IllegalStateException("one user's noise is a ring element, not a real value");
    }
    return (z + offset) / multiplier * point;
  }

  /** Returns the aggregate noise of one sample, given as {@code z[user][sample]}. */
  public double sum(long[][] z, int sample) {
    long total = 0;
    for (long[] user : z) {
      total += user[sample];
    }
    return (Math.floorDiv(total, multiplier) + offset) * point;
  }
}
