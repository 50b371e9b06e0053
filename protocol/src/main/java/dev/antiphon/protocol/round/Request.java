package dev.antiphon.protocol.round;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.Set;

/** A query for the server to run as one round. It is immutable: {@code with} methods copy it. */
public final class Request {
  /** The most samples that contributors keep ahead for one plan. */
  public static final int MAX_AHEAD = 4096;

  private final String id;
  private final Query query;
  private final int collusion;
  private final int minUsers;
  private final Set<PartyId> absent;
  private final int ahead;
  private final String analyst;

  private Request(
      String id,
      Query query,
      int collusion,
      int minUsers,
      Set<PartyId> absent,
      int ahead,
      String analyst) {
    this.id = id;
    this.query = query;
    this.collusion = collusion;
    this.minUsers = minUsers;
    this.absent = absent;
    this.ahead = ahead;
    this.analyst = analyst;
  }

  /**
   * Returns a request that holds against all other participants, needs two users, and makes no
   * noise ahead.
   *
   * @param id 1 to 64 letters, digits, dots, dashes and underscores; the same id never spends twice
   */
  public static Request of(String id, Query query) {
    if (!RoundIds.isValid(id)) {
      throw new IllegalArgumentException(
          "a round's id has 1 to 64 letters, digits, dots, dashes and underscores,"
              + " and starts with a letter or a digit");
    }
    return new Request(id, query, Integer.MAX_VALUE, 2, Set.of(), 0, "");
  }

  /** Sets the collusion bound. An attempt lowers it to its participants minus one. */
  public Request withCollusion(int bound) {
    if (bound < 0) {
      throw new IllegalArgumentException("the collusion bound cannot be negative");
    }
    return new Request(id, query, bound, minUsers, absent, ahead, analyst);
  }

  /** Sets the fewest participants for which a release is still wanted. */
  public Request withMinUsers(int users) {
    if (users < 2) {
      throw new IllegalArgumentException("a round needs at least 2 users");
    }
    return new Request(id, query, collusion, users, absent, ahead, analyst);
  }

  /** Names users who are known to be away, so that the server does not wait for them. */
  public Request withAbsent(Set<PartyId> users) {
    return new Request(id, query, collusion, minUsers, Set.copyOf(users), ahead, analyst);
  }

  /**
   * Sets how many further samples the contributors make whenever they have to run the circuit. They
   * keep them in memory for later queries with the same plan and contributors, and use each once.
   */
  public Request withAhead(int samples) {
    if (samples < 0 || samples > MAX_AHEAD) {
      throw new IllegalArgumentException("noise made ahead must be 0 to " + MAX_AHEAD + " samples");
    }
    return new Request(id, query, collusion, minUsers, absent, samples, analyst);
  }

  /** Names who asks, for the users' owners to read. It is no part of the query's fingerprint. */
  public Request withAnalyst(String name) {
    return new Request(id, query, collusion, minUsers, absent, ahead, name);
  }

  /** Returns who asks, or "" if nobody is named. */
  public String analyst() {
    return analyst;
  }

  /** Returns the round's id. */
  public String id() {
    return id;
  }

  /** Returns the query. */
  public Query query() {
    return query;
  }

  /** Returns the collusion bound that was asked for. */
  public int collusion() {
    return collusion;
  }

  /** Returns the fewest participants. */
  public int minUsers() {
    return minUsers;
  }

  /** Returns the users who are not invited. */
  public Set<PartyId> absent() {
    return absent;
  }

  /** Returns how many samples are made ahead. */
  public int ahead() {
    return ahead;
  }
}
