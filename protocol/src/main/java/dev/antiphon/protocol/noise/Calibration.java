package dev.antiphon.protocol.noise;

/** How wide the noise is in the rotated coordinates that cancel in the sum. */
public enum Calibration {
  /** Just wide enough for the user whose value moves those coordinates the most. */
  TIGHT,
  /** As in the paper, which lets each of the {@code n - 1} coordinates move by the sensitivity. */
  PAPER
}
