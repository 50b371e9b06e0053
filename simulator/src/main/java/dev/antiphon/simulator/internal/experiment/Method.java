package dev.antiphon.simulator.internal.experiment;

/** What the trials of an experiment do. */
public enum Method {
  /** Samples the laws, for the cost. */
  IDEAL_COST("ideal", "cost"),
  /** Samples the laws, for the cost and the joint density of the first two users' noise. */
  IDEAL_DENSITY("ideal", "density"),
  /** Attacks views that are drawn from the plans. */
  IDEAL_ATTACK("ideal", "attack"),
  /** Runs rounds that each make many samples of the noise, with no reports. */
  PROTOCOL_COST("protocol", "cost"),
  /** Runs whole rounds, with reports, commit and opening. Each is one sample. */
  PROTOCOL_ROUNDS("protocol", "rounds"),
  /** Attacks a count whose noise comes from the real MPC, while one contributor deviates. */
  PROTOCOL_CHEATING("protocol", "cheating");

  private final String engine;
  private final String measure;

  Method(String engine, String measure) {
    this.engine = engine;
    this.measure = measure;
  }

  public String engine() {
    return engine;
  }

  public String measure() {
    return measure;
  }

  /** Returns whether it runs whole state machines on a virtual network. */
  public boolean runsProtocol() {
    return this == PROTOCOL_COST || this == PROTOCOL_ROUNDS;
  }
}
