package dev.antiphon.protocol.round;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.protocol.mpc.Security;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a round cost a user. It is written before the first report leaves, and never refunded.
 *
 * @param round the round's id
 * @param fingerprint the digest of the query and its mode, which later attempts of the round must
 *     match
 * @param epsilon the exact cost: the query's epsilon for each charge, or 0 if its noise is Gaussian
 * @param released whether the round is known to have ended in a release
 * @param collusion the most colluders from whom every report that has left for this round is safe.
 *     A store must keep it, or the round can be tried again only at a collusion bound of 0
 * @param security the round's mode
 * @param erasable whether the latest report of an active round cannot be read without this user's
 *     own share of its key. A store must keep it, or every further attempt costs a further charge
 * @param muSquared the exact cost to a Gaussian account, or null if the noise is not Gaussian
 */
public record LedgerEntry(
    String round,
    String fingerprint,
    BigDecimal epsilon,
    boolean released,
    int collusion,
    @JsonSerialize(converter = EnumWords.class)
        @JsonFormat(with = JsonFormat.Feature.ACCEPT_CASE_INSENSITIVE_PROPERTIES)
        Security security,
    boolean erasable,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable BigDecimal muSquared) {
  /** Takes an entry that was stored with no mode as passive. */
  public LedgerEntry {
    security = Objects.requireNonNullElse(security, Security.PASSIVE);
  }

  /** An entry whose noise is not Gaussian. */
  public LedgerEntry(
      String round,
      String fingerprint,
      BigDecimal epsilon,
      boolean released,
      int collusion,
      Security security,
      boolean erasable) {
    this(round, fingerprint, epsilon, released, collusion, security, erasable, null);
  }

  /** A passive entry whose reports may have left under any collusion bound. */
  public LedgerEntry(String round, String fingerprint, BigDecimal epsilon, boolean released) {
    this(round, fingerprint, epsilon, released, 0, Security.PASSIVE, false);
  }
}
