package dev.antiphon.simulator.model;

import java.util.OptionalDouble;
import java.util.random.RandomGenerator;

/**
 * A joint law of the users' noise, for the ideal engine. Several threads use one instance at once,
 * but each sampler stays on one thread.
 */
public interface NoiseMechanism {
  /** Returns the name by which an experiment file asks for it. */
  String name();

  /** Returns a sampler. Results repeat only if all its randomness comes from this generator. */
  Sampler sampler(Setting setting, RandomGenerator random);

  /** Returns the expected loss of the error in the sum, where a closed form is known. */
  default OptionalDouble expectedCost(Setting setting) {
    return OptionalDouble.empty();
  }

  /** Draws the noise of independent rounds. */
  @FunctionalInterface
  interface Sampler {
    /** Writes each user's noise, in the data's units, and returns the error in the server's sum. */
    double draw(double[] noise);
  }
}
