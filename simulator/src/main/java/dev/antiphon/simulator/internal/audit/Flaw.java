package dev.antiphon.simulator.internal.audit;

/** A fault to plant in the views, so that an audit is seen to catch it. */
public enum Flaw {
  NONE,
  /** The aggregate noise has half its scale. */
  HALF_SCALE,
  /** The first contributor holds all of the aggregate noise, where it should hold a share. */
  KNOWN_AGGREGATE,
  /** Each coordinate under an L1 bound gets a staircase of the whole epsilon. */
  L1_STAIRCASE
}
