package dev.antiphon.protocol.round;

import java.math.BigDecimal;

/**
 * What a round cost a user. It is written before the first report leaves, and never refunded.
 *
 * @param round the round's id
 * @param fingerprint the digest of the query, which later attempts of the round must match
 * @param epsilon the exact cost
 * @param released whether the round is known to have ended in a release
 */
public record LedgerEntry(String round, String fingerprint, BigDecimal epsilon, boolean released) {}
