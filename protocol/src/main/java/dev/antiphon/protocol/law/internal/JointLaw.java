package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.mpc.Circuit;

/** A law that the contributors sample together, on bits that none of them knows. */
public interface JointLaw extends NoiseLaw {
  Circuit circuit();

  /** Returns, for each of the totals that one sample serves, the weight of each output. */
  long[][] weights();

  /**
   * Returns the factor on the weighted outputs. It is applied when a sample is used, so no stock
   * holds it.
   */
  default long multiplier() {
    return 1;
  }

  @Override
  default double offset() {
    return 0.5;
  }
}
