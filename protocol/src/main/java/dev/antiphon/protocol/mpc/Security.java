package dev.antiphon.protocol.mpc;

/** What the parties that collude may do without harming the privacy of the others. */
public enum Security {
  /** They pool what they see, but follow the protocol. */
  PASSIVE,
  /** They may do anything. They can stop a computation, but not learn more from it. */
  ACTIVE
}
