package dev.antiphon.node.store.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.common.internal.Sha256;
import dev.antiphon.common.internal.VersionedJson;
import java.math.BigDecimal;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The server's analysts, with their budgets. A token is 256 random bits, so a plain hash of it
 * cannot be searched, and is all that is kept.
 */
public final class Analysts {
  private static final int FORMAT = 1;
  private static final int TOKEN_BYTES = 32;
  private static final int MAX_DIGITS = 30;
  private static final String ANALYST = "analyst";
  private static final String PAYER = "payer";

  /**
   * An analyst, as the API shows one.
   *
   * @param expires when its token ends, as an ISO instant, or null if it never does
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Account(
      String name,
      BigDecimal budget,
      BigDecimal spent,
      BigDecimal remaining,
      boolean revoked,
      @Nullable String expires,
      boolean expired) {}

  /** A revoked analyst has no hash. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Stored(
      String name, String hash, BigDecimal budget, BigDecimal spent, @Nullable String expires) {
    Account account(Instant now) {
      BigDecimal left = budget.subtract(spent).max(BigDecimal.ZERO);
      return new Account(
          name,
          budget.stripTrailingZeros(),
          spent.stripTrailingZeros(),
          left.stripTrailingZeros(),
          hash.isEmpty(),
          expires,
          isExpired(now));
    }

    boolean isExpired(Instant now) {
      return expires != null && !now.isBefore(Instant.parse(expires));
    }
  }

  /** Who last paid for a round, for which query, and how much in all. */
  record Payer(String analyst, String fingerprint, BigDecimal paid) {}

  private final Database database;
  private final InstantSource clock;

  /** Tokens are checked on the network's thread, which must not wait for the disk. */
  private final Map<String, Stored> byHash = new ConcurrentHashMap<>();

  Analysts(Database database) {
    this(database, InstantSource.system());
  }

  Analysts(Database database, InstantSource clock) {
    this.database = database;
    this.clock = clock;
    all().stream().filter(one -> !one.hash().isEmpty()).forEach(one -> byHash.put(one.hash(), one));
  }

  /** Returns the name of the analyst whose token this is. */
  public Optional<String> holderOf(String token) {
    return Optional.ofNullable(byHash.get(hash(token)))
        .filter(one -> !one.isExpired(clock.instant()))
        .map(Stored::name);
  }

  /** Returns a new analyst's token, which never expires. */
  public String add(String name, BigDecimal budget) {
    return add(name, budget, null);
  }

  /**
   * Returns a new analyst's token. A name whose token is revoked or has expired may come back, and
   * keeps what it has spent.
   */
  public synchronized String add(String name, BigDecimal budget, @Nullable Instant expires) {
    if (expires != null && !expires.isAfter(clock.instant())) {
      throw new IllegalArgumentException("the token would have expired already, at " + expires);
    }
    if (!name.matches("[^\\p{C}\\p{Zl}\\p{Zp}]{1,64}") || !name.strip().equals(name)) {
      throw new IllegalArgumentException(
          "an analyst's name has 1 to 64 printable characters, with no space at either end");
    }
    if (budget.signum() < 0 || budget.precision() + Math.abs((long) budget.scale()) > MAX_DIGITS) {
      throw new IllegalArgumentException(
          "the budget must be 0 or more, in at most " + MAX_DIGITS + " digits");
    }
    Optional<Stored> earlier = stored(name);
    if (earlier
        .filter(one -> !one.hash().isEmpty() && !one.isExpired(clock.instant()))
        .isPresent()) {
      throw new IllegalArgumentException(
          "there is already an analyst " + name + "; for a new token or budget, revoke it first");
    }
    byte[] random = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(random);
    String token = HexFormat.of().formatHex(random);
    Stored added =
        new Stored(
            name,
            hash(token),
            budget,
            earlier.map(Stored::spent).orElse(BigDecimal.ZERO),
            expires == null ? null : expires.toString());
    database.write(records -> put(records, added));
    earlier.ifPresent(one -> byHash.remove(one.hash()));
    byHash.put(added.hash(), added);
    return token;
  }

  /** Ends an analyst's token and its rounds that have not started, if there is such an analyst. */
  public synchronized Optional<Account> revoke(String name) {
    stored(name)
        .ifPresent(
            one -> {
              database.write(
                  records -> put(records, new Stored(name, "", one.budget(), one.spent(), null)));
              byHash.remove(one.hash());
            });
    return account(name);
  }

  public Optional<Account> account(String name) {
    return stored(name).map(one -> one.account(clock.instant()));
  }

  public List<Account> accounts() {
    return all().stream()
        .map(one -> one.account(clock.instant()))
        .sorted(Comparator.comparing(Account::name))
        .toList();
  }

  /** Returns why {@link #charge} would refuse this total, whatever the query. */
  Optional<String> objection(String name, String round, BigDecimal total) {
    return name.isEmpty()
        ? Optional.empty()
        : objection(name, due(database.read(records -> payerIn(records, round)), name, total));
  }

  /**
   * Charges what a round may cost in all, less what is paid already, or returns why not. The
   * operator, "", pays nothing.
   */
  synchronized Optional<String> charge(
      String name, String round, String fingerprint, BigDecimal total) {
    Optional<Payer> earlier = database.read(records -> payerIn(records, round));
    if (name.isEmpty()) {
      earlier.ifPresent(other -> database.write(records -> records.remove(PAYER, round)));
      return Optional.empty();
    }
    Payer payer = new Payer(name, fingerprint, total);
    BigDecimal due = due(earlier.filter(one -> one.fingerprint().equals(fingerprint)), name, total);
    Optional<String> objection = objection(name, due);
    if (objection.isEmpty() && due.signum() > 0) {
      Stored one = stored(name).orElseThrow();
      database.write(
          records -> {
            put(
                records,
                new Stored(name, one.hash(), one.budget(), one.spent().add(due), one.expires()));
            records.put(PAYER, round, VersionedJson.toJson(payer, FORMAT));
          });
    }
    return objection;
  }

  private static BigDecimal due(Optional<Payer> earlier, String name, BigDecimal total) {
    return earlier
        .filter(one -> one.analyst().equals(name))
        .map(one -> total.subtract(one.paid()).max(BigDecimal.ZERO))
        .orElse(total);
  }

  static Optional<Payer> payerIn(Records records, String round) throws SQLException {
    return records
        .get(PAYER, round)
        .map(json -> VersionedJson.fromJson(json, FORMAT, Payer.class, PAYER));
  }

  private Optional<String> objection(String name, BigDecimal cost) {
    Account account = account(name).orElse(null);
    if (account == null || account.revoked()) {
      return Optional.of("the analyst " + name + " is revoked");
    } else if (account.expired()) {
      return Optional.of("the token of the analyst " + name + " has expired");
    }
    return account.remaining().compareTo(cost) >= 0
        ? Optional.empty()
        : Optional.of(
            "the budget of the analyst %s has %s left, and the query costs %s"
                .formatted(name, account.remaining().toPlainString(), cost.toPlainString()));
  }

  private Optional<Stored> stored(String name) {
    return database.read(records -> records.get(ANALYST, name)).map(Analysts::parse);
  }

  private List<Stored> all() {
    return database.read(records -> records.all(ANALYST)).stream().map(Analysts::parse).toList();
  }

  private static Stored parse(String json) {
    return VersionedJson.fromJson(json, FORMAT, Stored.class, ANALYST);
  }

  private static void put(Records records, Stored analyst) throws SQLException {
    records.put(ANALYST, analyst.name(), VersionedJson.toJson(analyst, FORMAT));
  }

  private static String hash(String token) {
    return HexFormat.of().formatHex(Sha256.of(token));
  }
}
