package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.Sha256;
import dev.antiphon.common.internal.VersionedJson;
import java.math.BigDecimal;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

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

  /** An analyst, as the API shows one. */
  public record Account(
      String name, BigDecimal budget, BigDecimal spent, BigDecimal remaining, boolean revoked) {}

  /** A revoked analyst has no hash. */
  record Stored(String name, String hash, BigDecimal budget, BigDecimal spent) {
    Account account() {
      BigDecimal left = budget.subtract(spent).max(BigDecimal.ZERO);
      return new Account(
          name,
          budget.stripTrailingZeros(),
          spent.stripTrailingZeros(),
          left.stripTrailingZeros(),
          hash.isEmpty());
    }
  }

  /** Who last paid for a round, for which query, and how much in all. */
  record Payer(String analyst, String fingerprint, BigDecimal paid) {}

  private final Database database;

  /** Tokens are checked on the network's thread, which must not wait for the disk. */
  private final Map<String, String> namesByHash = new ConcurrentHashMap<>();

  Analysts(Database database) {
    this.database = database;
    all().stream()
        .filter(one -> !one.hash().isEmpty())
        .forEach(one -> namesByHash.put(one.hash(), one.name()));
  }

  /** Returns the name of the analyst whose token this is. */
  public Optional<String> holderOf(String token) {
    return Optional.ofNullable(namesByHash.get(hash(token)));
  }

  /** Returns a new analyst's token. A revoked name may come back, and keeps what it has spent. */
  public synchronized String add(String name, BigDecimal budget) {
    if (!name.matches("[^\\p{C}\\p{Zl}\\p{Zp}]{1,64}") || !name.strip().equals(name)) {
      throw new IllegalArgumentException(
          "an analyst's name has 1 to 64 printable characters, with no space at either end");
    }
    if (budget.signum() < 0 || budget.precision() + Math.abs((long) budget.scale()) > MAX_DIGITS) {
      throw new IllegalArgumentException(
          "the budget must be 0 or more, in at most " + MAX_DIGITS + " digits");
    }
    Optional<Stored> earlier = stored(name);
    if (earlier.filter(one -> !one.hash().isEmpty()).isPresent()) {
      throw new IllegalArgumentException(
          "there is already an analyst " + name + "; for a new token or budget, revoke it first");
    }
    byte[] random = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(random);
    String token = HexFormat.of().formatHex(random);
    Stored added =
        new Stored(name, hash(token), budget, earlier.map(Stored::spent).orElse(BigDecimal.ZERO));
    database.write(records -> put(records, added));
    namesByHash.put(added.hash(), name);
    return token;
  }

  /** Ends an analyst's token and its rounds that have not started, if there is such an analyst. */
  public synchronized Optional<Account> revoke(String name) {
    stored(name)
        .ifPresent(
            one -> {
              database.write(
                  records -> put(records, new Stored(name, "", one.budget(), one.spent())));
              namesByHash.remove(one.hash());
            });
    return account(name);
  }

  public Optional<Account> account(String name) {
    return stored(name).map(Stored::account);
  }

  public List<Account> accounts() {
    return all().stream().map(Stored::account).sorted(Comparator.comparing(Account::name)).toList();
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
            put(records, new Stored(name, one.hash(), one.budget(), one.spent().add(due)));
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
