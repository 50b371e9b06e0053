package dev.antiphon.protocol.noise.internal;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.noise.LaplacePlan;

/**
 * Draws one contributor's local piece of Laplace noise, exactly. How long a draw takes depends on
 * its value.
 */
public final class LaplaceSampler {
  private final long scale;
  private final long cell;
  private final int cells;

  public LaplaceSampler(LaplacePlan plan) {
    this(plan.scale(), plan.multiplier(), plan.cells());
  }

  LaplaceSampler(long scale, long cell, int cells) {
    this.scale = scale;
    this.cell = cell;
    this.cells = cells;
  }

  /** Returns the piece of one total, in points. */
  public long draw(Prg prg) {
    long up = withoutMiddle(prg);
    return up - withoutMiddle(prg);
  }

  /** The digits of a geometric number are independent, so clearing some leaves the others' law. */
  private long withoutMiddle(Prg prg) {
    long geometric = ExactSamplers.geometric(prg, scale);
    return geometric - cell * (geometric / cell % cells);
  }
}
