package dev.antiphon.node.http;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.node.http.internal.ApiJson;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a party is doing. Nothing in it depends on a user's cells.
 *
 * @param name the party's name
 * @param role {@code server} or {@code user}
 * @param running whether its process is up
 * @param problem why it cannot do its part, or null
 * @param roster the fingerprint of its roster
 * @param present the users that a server has within reach, or the server if a user has
 * @param absent those that it has not
 * @param rounds the rounds that a server has released, or that a user has paid for
 * @param openRounds the rounds that a server has committed and not released, or for which a user
 *     holds key shares
 * @param budget a user's budget, or null
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Status(
    String name,
    String role,
    boolean running,
    @Nullable String problem,
    String roster,
    List<String> present,
    List<String> absent,
    long rounds,
    long openRounds,
    @Nullable Budget budget) {

  /**
   * A user's epsilon, in exact decimals.
   *
   * @param total what the policy allows
   * @param spent what the ledger has charged
   * @param remaining the difference, or zero if the policy has been lowered below what is spent
   */
  public record Budget(BigDecimal total, BigDecimal spent, BigDecimal remaining) {}

  /** Copies the lists. */
  public Status {
    present = List.copyOf(present);
    absent = List.copyOf(absent);
  }

  /** Returns the status as one JSON object, as the HTTP API does. */
  public String toJson() {
    return ApiJson.write(this);
  }
}
