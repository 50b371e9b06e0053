package dev.antiphon.node.cluster.internal;

/**
 * What the membership actors say to each other. Any member can forge these, so they decide only who
 * is dialled and invited, never what is trusted.
 */
public sealed interface Signal {
  /**
   * The server's regular call to one user.
   *
   * @param roster the fingerprint of the server's roster
   * @param member the incarnation of that user which is in the server's cluster, or 0
   */
  record Beacon(String roster, long member) implements Signal {}

  /** Opens the connection between two users before a round needs it. */
  record Greeting(int from) implements Signal {}

  /** Tells the server that this incarnation of a user is stopping. */
  record Farewell(long member) implements Signal {}
}
