package dev.antiphon.protocol.round;

import java.math.BigDecimal;
import java.util.List;

/**
 * What a user was asked, for its owner to read. The user words it itself, from the query that it
 * would run. Each text is one line, with no control characters.
 *
 * @param round the round's id
 * @param fingerprint the digest of the query
 * @param analyst who asked, on the server's word, or empty if the server named nobody
 * @param query the query, as SQL or in words
 * @param details its bounds, keys, unit of privacy and mechanism
 * @param epsilon what one charge costs
 */
public record Inquiry(
    String round,
    String fingerprint,
    String analyst,
    String query,
    List<String> details,
    BigDecimal epsilon) {
  /** Copies the list. */
  public Inquiry {
    details = List.copyOf(details);
  }
}
