package dev.antiphon.simulator.model;

/** A fault to plant in a mechanism, so that an audit is seen to catch it. */
public enum Fault {
  /** The mechanism as it is. */
  NONE,
  /** The aggregate noise has half its scale. */
  HALF_SCALE,
  /** The first user holds all of the aggregate noise, where it should hold a share. */
  KNOWN_AGGREGATE,
  /** Each coordinate under an L1 bound gets a staircase of the whole epsilon. */
  L1_STAIRCASE,

  /** A sum and its count get independent noises, each of the whole epsilon, for an hourglass. */
  INDEPENDENT_COUNT
}
