package dev.antiphon.protocol.round;

/**
 * Receives a user's own noise from a round of noise samples, which reads no data and makes no
 * report. A user without a sink refuses such rounds, and the noise of any other round never leaves
 * the machine.
 */
@FunctionalInterface
public interface NoiseSink {
  /** Takes one ring element for each sample. A later attempt of the round replaces it. */
  void accept(String round, long[] noise);
}
