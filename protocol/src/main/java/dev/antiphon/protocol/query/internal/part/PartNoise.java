package dev.antiphon.protocol.query.internal.part;

import dev.antiphon.protocol.noise.HourglassPlan;

/** What the reader of a part needs to know of its noise. */
public interface PartNoise {
  /** Returns what to add to a total so that its noise is symmetric about zero. */
  double offset();

  /** Returns the half-width of the noise: in rows for counts, otherwise in grid points. */
  long halfWidth(double confidence);

  /** Returns the root mean square of the noise, in sensitivities. */
  double deviation();

  /** Returns the epsilon of one step that the noise is shaped for. */
  double epsilon();

  /** Returns the plan of an hourglass. */
  HourglassPlan hourglass();

  /**
   * Returns the logarithm of the mean of {@code exp(t x)}, for the sum {@code x} of the tails in
   * periods. It may be infinite.
   */
  default double tailsLogMoment(double t) {
    return 0;
  }
}
