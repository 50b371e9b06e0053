package dev.antiphon.node.http;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.node.http.internal.ApiJson;
import dev.antiphon.protocol.round.GaussianAccount;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How a party is doing. Nothing in it depends on a user's cells.
 *
 * @param name the party's name
 * @param role {@code server} or {@code user}
 * @param running whether it is up, and answers
 * @param problem why it cannot do its part, or null
 * @param roster the fingerprint of its roster
 * @param present the users that a server has within reach, or the server if a user has
 * @param absent those that it has not
 * @param rounds the rounds that a server has released, or that a user has paid for
 * @param openRounds the rounds that a server has committed and not released, or for which a user
 *     holds key shares
 * @param budget a user's budget, or null
 * @param starting whether it is on its way up; its rounds and budget are then not known
 * @param paused whether a user's owner has paused it, so that it refuses every query
 * @param brokenLinks the party's direct links that fail, and on the server those of all users
 * @param version the release that a running party's process is, or for a stopped party the one that
 *     read its folder; null while it starts, and from a release before 0.3.0
 * @param userVersions on a server, by name, the release that each connected user says it runs. One
 *     before 0.3.0 does not say, and is left out
 * @param inForce what a user demands of a round, or what a server's queries have by default; null
 *     while it starts, and from a release before 0.3.0
 * @param nextRoster the fingerprint of the roster that is accepted to follow, or null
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
    @Nullable Budget budget,
    boolean starting,
    boolean paused,
    List<BrokenLink> brokenLinks,
    @Nullable String version,
    Map<String, String> userVersions,
    @Nullable InForce inForce,
    @Nullable String nextRoster) {

  /**
   * The least protection that a round has.
   *
   * @param security {@code passive} or {@code active}
   * @param collusion the collusion bound, which all the other participants always meet
   * @param minUsers the fewest participants
   */
  public record InForce(String security, int collusion, int minUsers) {
    @Override
    public String toString() {
      return "%s security, at least %s users, and a collusion bound of at least %s or all the others"
          .formatted(security, minUsers, collusion);
    }
  }

  /**
   * Two parties that are up and cannot reach each other directly.
   *
   * @param first the name of one
   * @param second the name of the other
   * @param relayed whether the server's relay carries their packets instead
   */
  public record BrokenLink(String first, String second, boolean relayed) {
    @Override
    public String toString() {
      return "%s and %s cannot reach each other directly; %s"
          .formatted(
              first,
              second,
              relayed
                  ? "the relay carries their packets"
                  : "one of them has no connection to the relay either");
    }
  }

  /**
   * A user's epsilon, in exact decimals.
   *
   * @param total what the policy allows
   * @param spent what the ledger has charged, with the whole of each Gaussian part that a charge
   *     has fixed
   * @param remaining what queries with no delta can still spend
   * @param delta what goes with {@code spent}: the deltas of those fixed parts, or null if there
   *     are none
   * @param gaussian the part from which a query with a delta is paid, or null
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Budget(
      BigDecimal total,
      BigDecimal spent,
      BigDecimal remaining,
      @Nullable BigDecimal delta,
      @Nullable Gaussian gaussian) {
    /** A budget with no Gaussian part. */
    public Budget(BigDecimal total, BigDecimal spent, BigDecimal remaining) {
      this(total, spent, remaining, null, null);
    }
  }

  /**
   * The part of a budget that is set aside for Gaussian queries.
   *
   * @param account its number
   * @param epsilon its size
   * @param delta the delta that goes with that
   * @param used the epsilon that its charges come to, at that delta
   * @param mu what the whole part allows
   * @param muLeft the greatest mu that one more query could have
   */
  public record Gaussian(
      int account,
      BigDecimal epsilon,
      BigDecimal delta,
      BigDecimal used,
      BigDecimal mu,
      BigDecimal muLeft) {
    /** Describes an account, if there is one. */
    public static @Nullable Gaussian of(@Nullable GaussianAccount account) {
      return account == null
          ? null
          : new Gaussian(
              account.number(),
              account.epsilon(),
              account.delta().value(),
              account.epsilonUsed(),
              account.mu(),
              account.muLeft());
    }
  }

  /** Copies the collections. An older party's answer has no broken links and no versions. */
  public Status {
    present = List.copyOf(present);
    absent = List.copyOf(absent);
    brokenLinks = brokenLinks == null ? List.of() : List.copyOf(brokenLinks);
    userVersions =
        userVersions == null ? Map.of() : Collections.unmodifiableMap(new TreeMap<>(userVersions));
  }

  /** Describes a party whose version is not known. */
  public Status(
      String name,
      String role,
      boolean running,
      @Nullable String problem,
      String roster,
      List<String> present,
      List<String> absent,
      long rounds,
      long openRounds,
      @Nullable Budget budget,
      boolean starting,
      boolean paused,
      List<BrokenLink> brokenLinks) {
    this(
        name,
        role,
        running,
        problem,
        roster,
        present,
        absent,
        rounds,
        openRounds,
        budget,
        starting,
        paused,
        brokenLinks,
        null,
        Map.of(),
        null,
        null);
  }

  /** Describes a party that is neither starting nor paused, and has no broken link. */
  public Status(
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
    this(
        name,
        role,
        running,
        problem,
        roster,
        present,
        absent,
        rounds,
        openRounds,
        budget,
        false,
        false,
        List.of());
  }

  /** Returns the status as one JSON object, as the HTTP API does. */
  public String toJson() {
    return ApiJson.write(this);
  }
}
