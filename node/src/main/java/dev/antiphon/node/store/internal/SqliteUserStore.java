package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.round.GaussianAccount;
import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.protocol.round.UserStore;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A user's budget ledger, and the key shares that it holds for open rounds. */
public final class SqliteUserStore implements UserStore {
  private static final int FORMAT = 1;
  private static final String ENTRY = "entry";
  static final String HOLDING = "holding";
  static final String ACCOUNT = "gaussian";
  static final String TOTAL = "total";
  static final String SPENT = "spent";
  private static final String META = "meta";
  private static final String PERSON = "person";
  private static final String PAUSED = "paused";
  private static final String COUNT_TOLD = "count told";

  final Database database;
  final OwnerLog log;

  public SqliteUserStore(Database database) {
    this.database = database;
    log = new OwnerLog(database);
  }

  @Override
  public BigDecimal spent() {
    return database.read(SqliteUserStore::pureIn);
  }

  @Override
  public List<GaussianAccount> gaussianAccounts() {
    return database.read(SqliteUserStore::accountsIn);
  }

  @Override
  public void put(LedgerEntry charge, Inquiry inquiry, GaussianAccount account) {
    database.write(
        records -> {
          BigDecimal before = spentIn(records);
          records.update("PRAGMA user_version = " + Database.WITH_ACCOUNTS);
          records.put(
              ACCOUNT, Integer.toString(account.number()), VersionedJson.toJson(account, FORMAT));
          put(records, charge, null);
          log.add(
              records,
              OwnerLog.Decision.ANSWERED,
              inquiry,
              null,
              spentIn(records).subtract(before));
        });
  }

  @Override
  public Optional<LedgerEntry> entry(String round) {
    return database.read(records -> entryIn(records, round));
  }

  @Override
  public void put(LedgerEntry entry) {
    database.write(records -> put(records, entry, null));
  }

  @Override
  public void put(LedgerEntry charge, Inquiry inquiry) {
    database.write(records -> put(records, charge, inquiry));
  }

  @Override
  public void put(LedgerEntry released, String release) {
    Optional<String> checked = releaseOf(released, release);
    database.write(
        records -> {
          put(records, released, null);
          if (checked.isPresent()) {
            records.put(OwnerLog.RELEASE, released.round(), checked.get());
          }
        });
  }

  /** Whatever adds to the total is in the log, by the same transaction. */
  private void put(Records records, LedgerEntry entry, @Nullable Inquiry inquiry)
      throws SQLException {
    BigDecimal charge =
        entry
            .epsilon()
            .subtract(
                entryIn(records, entry.round()).map(LedgerEntry::epsilon).orElse(BigDecimal.ZERO));
    records.put(kindOf(entry.round()), entry.round(), VersionedJson.toJson(entry, FORMAT));
    if (charge.signum() != 0) {
      records.put(TOTAL, SPENT, pureIn(records).add(charge).toPlainString());
      Inquiry asked =
          Objects.requireNonNullElseGet(
              inquiry,
              () -> new Inquiry(entry.round(), entry.fingerprint(), "", "", List.of(), charge));
      log.add(records, OwnerLog.Decision.ANSWERED, asked, null, charge);
    }
    if (entry.released()) {
      // The machine drops the shares next; doing it here saves a transaction's syncs.
      records.remove(HOLDING, entry.round());
    }
  }

  /** Returns the server's text written anew, if it is a release of this very round. */
  private static Optional<String> releaseOf(LedgerEntry entry, String json) {
    try {
      return Optional.of(Release.fromJson(json))
          .filter(one -> one.id().equals(entry.round()))
          .filter(one -> one.fingerprint().equals(entry.fingerprint()))
          .map(Release::toJson)
          .filter(text -> text.length() <= 2 * json.length());
    } catch (IllegalArgumentException notARelease) {
      return Optional.empty();
    }
  }

  @Override
  public void put(Holding holding) {
    database.write(
        records -> records.put(HOLDING, holding.round(), VersionedJson.toJson(holding, FORMAT)));
  }

  @Override
  public Optional<Holding> holding(String round) {
    return database
        .read(records -> records.get(HOLDING, round))
        .map(json -> VersionedJson.fromJson(json, FORMAT, Holding.class, HOLDING));
  }

  @Override
  public void dropHolding(String round) {
    database.write(records -> records.remove(HOLDING, round));
  }

  /**
   * Records the person column, or "" for the unit of a row. It refuses a change after a charge,
   * since epsilons of two units do not add up, and once the exact row count has left.
   */
  public void requireUnit(String person) {
    String wanted = Column.fold(person);
    String recorded = database.read(records -> records.get(META, PERSON)).orElse("");
    if (recorded.equals(wanted)) {
      return;
    }
    if (charged() > 0) {
      throw new IllegalArgumentException(
          "the ledger has charges that protect "
              + (recorded.isEmpty() ? "rows" : "people by the column " + recorded)
              + ", so policy.person cannot change; put it back, or start a new party (see docs/sql.md)");
    }
    if (database.read(records -> records.has(META, COUNT_TOLD))) {
      throw new IllegalArgumentException(
          "this node has accepted a query on rows, which told the server its exact row count, so policy.person cannot change; put it back, or start a new party (see docs/sql.md)");
    }
    database.write(records -> records.put(META, PERSON, wanted));
  }

  /** Under the unit of a row, writes down that the row count is about to leave. */
  void beforeAccepting() {
    if (database.read(
        records ->
            !records.has(META, COUNT_TOLD) && records.get(META, PERSON).orElse("").isEmpty())) {
      database.write(records -> records.put(META, COUNT_TOLD, ""));
    }
  }

  public boolean isPaused() {
    return database.read(records -> records.has(META, PAUSED));
  }

  void setPaused(boolean paused) {
    database.write(
        records -> {
          if (paused) {
            records.put(META, PAUSED, "");
          } else {
            records.remove(META, PAUSED);
          }
          OwnerLog.Decision decision =
              paused ? OwnerLog.Decision.PAUSED : OwnerLog.Decision.RESUMED;
          log.add(records, decision, null, null, BigDecimal.ZERO);
        });
  }

  /** Returns how many rounds the user has paid for. */
  public long charged() {
    return database.read(records -> records.count(ENTRY));
  }

  /** Returns for how many rounds the user holds key shares. */
  public long open() {
    return database.read(records -> records.count(HOLDING));
  }

  /** Returns the pure charges, plus the whole of each Gaussian part that is fixed. */
  static BigDecimal spentIn(Records records) throws SQLException {
    return accountsIn(records).stream()
        .map(GaussianAccount::epsilon)
        .reduce(pureIn(records), BigDecimal::add);
  }

  private static List<GaussianAccount> accountsIn(Records records) throws SQLException {
    return records.all(ACCOUNT).stream()
        .map(
            json -> VersionedJson.fromJson(json, FORMAT, GaussianAccount.class, "Gaussian account"))
        .toList();
  }

  static BigDecimal pureIn(Records records) throws SQLException {
    return records.get(TOTAL, SPENT).map(BigDecimal::new).orElse(BigDecimal.ZERO);
  }

  static Optional<LedgerEntry> entryIn(Records records, String round) throws SQLException {
    return records.get(kindOf(round), round).map(SqliteUserStore::parse);
  }

  /** A fit is one entry. Those of its rounds are no charges, so they are kept apart. */
  static String kindOf(String round) {
    return SqliteServerStore.isOfFit(round) ? "fit round" : ENTRY;
  }

  static List<LedgerEntry> entriesIn(Records records) throws SQLException {
    return records.all(ENTRY).stream().map(SqliteUserStore::parse).toList();
  }

  private static LedgerEntry parse(String json) {
    return VersionedJson.fromJson(json, FORMAT, LedgerEntry.class, "ledger entry");
  }
}
