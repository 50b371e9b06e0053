package dev.antiphon.protocol.round;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** A query for the server to run as one round. It is immutable: {@code with} methods copy it. */
public final class Request {
  /** The most samples that contributors keep ahead for one plan. */
  public static final int MAX_AHEAD = 4096;

  /** The most characters of a purpose. */
  public static final int MAX_PURPOSE = 500;

  private final String id;
  private final Query query;
  private int collusion = Integer.MAX_VALUE;
  private int minUsers = 2;
  private Set<PartyId> absent = Set.of();
  private int ahead;
  private Set<PartyId> uninvited = Set.of();
  private String purpose = "";
  private String analyst = "";
  private Security security = Security.PASSIVE;
  private int maxCharges = 1;

  private Request(String id, Query query) {
    this.id = id;
    this.query = query;
  }

  /**
   * Returns a passive request that holds against all other participants, needs two users, and makes
   * no noise ahead.
   *
   * @param id 1 to 64 letters, digits, dots, dashes and underscores; the same id never spends
   *     twice, unless {@link #withMaxCharges} says so
   */
  public static Request of(String id, Query query) {
    if (!RoundIds.isValid(id)) {
      throw new IllegalArgumentException(
          "a round's id has 1 to 64 letters, digits, dots, dashes and underscores,"
              + " and starts with a letter or a digit");
    }
    return new Request(id, query);
  }

  /** Sets the collusion bound. An attempt lowers it to its participants minus one. */
  public Request withCollusion(int bound) {
    if (bound < 0) {
      throw new IllegalArgumentException("the collusion bound cannot be negative");
    }
    return changed(copy -> copy.collusion = bound);
  }

  /** Sets the fewest participants for which a release is still wanted. */
  public Request withMinUsers(int users) {
    if (users < 2) {
      throw new IllegalArgumentException("a round needs at least 2 users");
    }
    return changed(copy -> copy.minUsers = users);
  }

  /** Names users who are known to be away, so that the server does not wait for them. */
  public Request withAbsent(Set<PartyId> users) {
    return changed(copy -> copy.absent = Set.copyOf(users));
  }

  /**
   * Sets how many further samples the contributors make whenever they have to run the circuit. They
   * keep them in memory for later queries with the same plan and contributors, and use each once.
   */
  public Request withAhead(int samples) {
    if (samples < 0 || samples > MAX_AHEAD) {
      throw new IllegalArgumentException("noise made ahead must be 0 to " + MAX_AHEAD + " samples");
    }
    return changed(copy -> copy.ahead = samples);
  }

  /** Names who asks, for the users' owners to read. It is no part of the query's fingerprint. */
  public Request withAnalyst(String name) {
    return changed(copy -> copy.analyst = name);
  }

  /**
   * Says why it is asked, for the users' owners to read. It is no part of the fingerprint either.
   */
  public Request withPurpose(String why) {
    if (why.length() > MAX_PURPOSE) {
      throw new IllegalArgumentException("a purpose has at most " + MAX_PURPOSE + " characters");
    }
    return changed(copy -> copy.purpose = why.strip());
  }

  /** Leaves users out by choice, so that the release does not list them as absent. */
  public Request withUninvited(Set<PartyId> users) {
    return changed(copy -> copy.uninvited = Set.copyOf(users));
  }

  /** Sets what the colluding parties may do. An id keeps the mode that it was first charged in. */
  public Request withSecurity(Security mode) {
    return changed(copy -> copy.security = Objects.requireNonNull(mode));
  }

  /**
   * Sets how many times in all this id may cost a user its epsilon; 1 unless set. Only an active
   * round can need more: it is tried again after reports have left under a collusion bound below
   * the participants minus one.
   */
  public Request withMaxCharges(int charges) {
    if (charges < 1) {
      throw new IllegalArgumentException("a round needs at least 1 charge");
    }
    return changed(copy -> copy.maxCharges = charges);
  }

  /** Returns the mode. */
  public Security security() {
    return security;
  }

  /** Returns how many times the id may be charged, which in passive mode is always 1. */
  public int maxCharges() {
    return security == Security.ACTIVE ? maxCharges : 1;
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

  /** Returns why it is asked, or "". */
  public String purpose() {
    return purpose;
  }

  /** Returns the users who are left out by choice. */
  public Set<PartyId> uninvited() {
    return uninvited;
  }

  /** Returns the users who are known to be away. */
  public Set<PartyId> absent() {
    return absent;
  }

  /** Returns how many samples are made ahead. */
  public int ahead() {
    return ahead;
  }

  private Request changed(Consumer<Request> change) {
    Request copy = new Request(id, query);
    copy.collusion = collusion;
    copy.minUsers = minUsers;
    copy.absent = absent;
    copy.ahead = ahead;
    copy.analyst = analyst;
    copy.purpose = purpose;
    copy.uninvited = uninvited;
    copy.security = security;
    copy.maxCharges = maxCharges;
    change.accept(copy);
    return copy;
  }
}
