package dev.antiphon.protocol.round;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Mu;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a user was asked, for its owner to read. The user words it itself, from the query that it
 * would run. Each text is one line, with no control characters.
 *
 * @param round the round's id
 * @param fingerprint the digest of the query
 * @param analyst who asked, on the server's word, or empty if the server named nobody
 * @param query the query, as SQL or in words
 * @param details its bounds, keys, unit of privacy and mechanism
 * @param epsilon what one charge costs. For Gaussian noise it is what mu comes to at the user's own
 *     delta, whatever the server says
 * @param delta that delta, or null if the noise is not Gaussian
 * @param mu what one charge costs a Gaussian account, or likewise null
 * @param circumstances what else the owner may care to know, or null if that is not known
 */
public record Inquiry(
    String round,
    String fingerprint,
    String analyst,
    String query,
    List<String> details,
    BigDecimal epsilon,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Delta delta,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Mu mu,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Circumstances circumstances) {

  /**
   * The circumstances of one attempt.
   *
   * @param security its mode, which the fingerprint covers
   * @param invited the names of its users, on the server's word; a later attempt may have others
   * @param purpose why it is asked, on the server's word, or empty
   */
  public record Circumstances(Security security, List<String> invited, String purpose) {
    /** Copies the list. */
    public Circumstances {
      invited = List.copyOf(invited);
    }
  }

  /** Copies the list. */
  public Inquiry {
    details = List.copyOf(details);
  }

  /** An inquiry whose noise is not Gaussian. */
  public Inquiry(
      String round,
      String fingerprint,
      String analyst,
      String query,
      List<String> details,
      BigDecimal epsilon) {
    this(round, fingerprint, analyst, query, details, epsilon, null, null);
  }

  /** An inquiry whose circumstances are not known. */
  public Inquiry(
      String round,
      String fingerprint,
      String analyst,
      String query,
      List<String> details,
      BigDecimal epsilon,
      @Nullable Delta delta,
      @Nullable Mu mu) {
    this(round, fingerprint, analyst, query, details, epsilon, delta, mu, null);
  }

  /** Returns the same inquiry in other circumstances, or in none. */
  public Inquiry with(@Nullable Circumstances others) {
    return new Inquiry(round, fingerprint, analyst, query, details, epsilon, delta, mu, others);
  }
}
