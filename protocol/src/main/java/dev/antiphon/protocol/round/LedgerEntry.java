package dev.antiphon.protocol.round;

import java.math.BigDecimal;

/**
 * What a round cost a user. It is written before the first report leaves, and never refunded.
 *
 * @param round the round's id
 * @param fingerprint the digest of the query, which later attempts of the round must match
 * @param epsilon the exact cost
 * @param released whether the round is known to have ended in a release
 * @param collusion the most colluders from whom every report that has left for this round is safe.
 *     A store must keep it, or the round can be tried again only at a collusion bound of 0
 */
public record LedgerEntry(
    String round, String fingerprint, BigDecimal epsilon, boolean released, int collusion) {
  /** An entry whose reports may have left under any collusion bound. */
  public LedgerEntry(String round, String fingerprint, BigDecimal epsilon, boolean released) {
    this(round, fingerprint, epsilon, released, 0);
  }
}
