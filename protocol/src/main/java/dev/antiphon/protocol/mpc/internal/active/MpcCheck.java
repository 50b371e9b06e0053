package dev.antiphon.protocol.mpc.internal.active;

/** What a party verifies of the others. */
public enum MpcCheck {
  FORMAT("format"),
  ECHO("echo"),
  COMMITMENT("commitment"),
  BASE_OT_PROOF("base OT proof"),
  BASE_OT_ANSWER("base OT answer"),
  SEED_TREES("seed tree"),
  ONE_KEY("global key"),
  CHOICES("choice"),
  TRIPLES("triple"),
  OPENINGS("MAC"),
  OUTPUTS("output");

  /** The check's name in an error. */
  public final String label;

  MpcCheck(String label) {
    this.label = label;
  }
}
