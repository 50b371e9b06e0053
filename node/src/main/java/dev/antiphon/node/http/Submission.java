package dev.antiphon.node.http;

import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Request;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A query for a deployed server. It is immutable: {@code with} methods copy it. */
public final class Submission {
  /** The longest that a server waits for users on one submission's behalf. */
  public static final Duration MAX_WAIT = Duration.ofHours(1);

  /** Stands in for a query in SQL, until the server has the users' columns and can compile it. */
  private static final Query UNCOMPILED = Query.noise(1, 1).epsilon(Epsilon.of(1)).build();

  private final Request request;
  private final @Nullable SqlQuery sql;
  private final OptionalInt collusion;
  private final @Nullable Security security;
  private final int waitFor;
  private final Duration maxWait;
  private final List<String> only;

  private Submission(
      Request request,
      @Nullable SqlQuery sql,
      OptionalInt collusion,
      @Nullable Security security,
      int waitFor,
      Duration maxWait,
      List<String> only) {
    this.only = only;
    this.request = request;
    this.sql = sql;
    this.collusion = collusion;
    this.security = security;
    this.waitFor = waitFor;
    this.maxWait = maxWait;
  }

  /** Returns a submission under a fresh random id. */
  public static Submission of(Query query) {
    return of(UUID.randomUUID().toString(), query);
  }

  /**
   * Returns a submission that uses the roster's collusion bound and mode, and whoever is present.
   * Sent again under the same id, it returns the stored release and spends nothing.
   */
  public static Submission of(String id, Query query) {
    if (query.statistic() instanceof NoiseSamples) {
      throw new IllegalArgumentException("a deployed federation does not hand out noise samples");
    }
    return new Submission(
        Request.of(id, query), null, OptionalInt.empty(), null, 0, Duration.ZERO, List.of());
  }

  /** Returns a submission of SQL under a fresh random id. */
  public static Submission ofSql(SqlQuery query) {
    return ofSql(UUID.randomUUID().toString(), query);
  }

  /** Returns a submission of SQL, which the server compiles against the users' policies. */
  public static Submission ofSql(String id, SqlQuery query) {
    return new Submission(
        Request.of(id, UNCOMPILED), query, OptionalInt.empty(), null, 0, Duration.ZERO, List.of());
  }

  /** Sets the collusion bound, which each user checks against its policy. */
  public Submission withCollusion(int bound) {
    return new Submission(
        request.withCollusion(bound), sql, OptionalInt.of(bound), security, waitFor, maxWait, only);
  }

  /** Sets the mode, which each user checks against its policy. */
  public Submission withSecurity(Security mode) {
    return new Submission(
        request, sql, collusion, Objects.requireNonNull(mode), waitFor, maxWait, only);
  }

  /** Sets how many times in all the id may be charged; see {@link Request#withMaxCharges}. */
  public Submission withMaxCharges(int charges) {
    return new Submission(
        request.withMaxCharges(charges), sql, collusion, security, waitFor, maxWait, only);
  }

  /** Sets the fewest participants for which a release is still wanted; 2 unless set. */
  public Submission withMinUsers(int users) {
    return new Submission(
        request.withMinUsers(users), sql, collusion, security, waitFor, maxWait, only);
  }

  /** Holds the round back until this many users are present, and fails if that takes too long. */
  public Submission withWaitFor(int users, Duration atMost) {
    if (users < 0) {
      throw new IllegalArgumentException("the number of users to wait for cannot be negative");
    }
    if (atMost.isNegative() || atMost.compareTo(MAX_WAIT) > 0) {
      throw new IllegalArgumentException(
          "the wait must be from 0 to " + MAX_WAIT.toSeconds() + " seconds");
    }
    return new Submission(request, sql, collusion, security, users, atMost, only);
  }

  /** Asks only the users of these names. Each still insists on the fewest users of its policy. */
  public Submission withOnly(List<String> users) {
    List<String> names = users.stream().map(String::strip).distinct().toList();
    if (names.size() < 2) {
      throw new IllegalArgumentException("a round needs at least 2 users");
    }
    return new Submission(request, sql, collusion, security, waitFor, maxWait, names);
  }

  /** Says why it is asked, for the users' owners to read; see {@link Request#withPurpose}. */
  public Submission withPurpose(String why) {
    return new Submission(
        request.withPurpose(why), sql, collusion, security, waitFor, maxWait, only);
  }

  /** Returns the names of the users who are asked, or none if all are. */
  public List<String> only() {
    return only;
  }

  /** Returns whether the user of this name is asked. */
  public boolean invites(String user) {
    return only.isEmpty() || only.contains(user);
  }

  /** Returns why it is asked, or "". */
  public String purpose() {
    return request.purpose();
  }

  /** Returns the round's id. */
  public String id() {
    return request.id();
  }

  /** Returns the query. SQL is compiled with what it declares itself, and no policy. */
  public Query query() {
    return sql == null ? request.query() : sql.compile();
  }

  /** Returns the query, if it is in SQL. */
  public Optional<SqlQuery> sql() {
    return Optional.ofNullable(sql);
  }

  /** Returns the collusion bound, unless it is the roster's. */
  public OptionalInt collusion() {
    return collusion;
  }

  /** Returns the mode, unless it is the roster's. */
  public Optional<Security> security() {
    return Optional.ofNullable(security);
  }

  /** Returns how many times the id may be charged, if the round is active. */
  public int maxCharges() {
    return request.withSecurity(Security.ACTIVE).maxCharges();
  }

  /** Returns the fewest participants. */
  public int minUsers() {
    return request.minUsers();
  }

  /** Returns how many users to wait for. */
  public int waitFor() {
    return waitFor;
  }

  /** Returns how long to wait for them. */
  public Duration maxWait() {
    return maxWait;
  }
}
