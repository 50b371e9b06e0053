package dev.antiphon.simulator.internal.experiment;

/** A complaint that already names its place in the file. */
final class BadExperiment extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  BadExperiment(String message) {
    super(message);
  }
}
