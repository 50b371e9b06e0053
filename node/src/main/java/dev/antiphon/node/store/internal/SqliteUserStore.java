package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.UserStore;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.Optional;

/** A user's budget ledger, and the key shares that it holds for open rounds. */
public final class SqliteUserStore implements UserStore {
  private static final int FORMAT = 1;
  private static final String ENTRY = "entry";
  private static final String HOLDING = "holding";
  private static final String TOTAL = "total";
  private static final String SPENT = "spent";
  private static final String META = "meta";
  private static final String PERSON = "person";

  private final Database database;

  public SqliteUserStore(Database database) {
    this.database = database;
  }

  @Override
  public BigDecimal spent() {
    return database.read(SqliteUserStore::spentIn);
  }

  @Override
  public Optional<LedgerEntry> entry(String round) {
    return database.read(records -> entryIn(records, round));
  }

  @Override
  public void put(LedgerEntry entry) {
    database.write(
        records -> {
          BigDecimal before =
              entryIn(records, entry.round()).map(LedgerEntry::epsilon).orElse(BigDecimal.ZERO);
          BigDecimal spent = spentIn(records).subtract(before).add(entry.epsilon());
          records.put(ENTRY, entry.round(), VersionedJson.toJson(entry, FORMAT));
          records.put(TOTAL, SPENT, spent.toPlainString());
          if (entry.released()) {
            // The machine drops the shares next; doing it here saves a transaction's syncs.
            records.remove(HOLDING, entry.round());
          }
        });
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
   * Records the person column, or "" for the unit of a row, and refuses a change after a charge.
   * Releases of rows have published the row count, and epsilons of two units do not add up.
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
    database.write(records -> records.put(META, PERSON, wanted));
  }

  /** Returns how many rounds the user has paid for. */
  public long charged() {
    return database.read(records -> records.count(ENTRY));
  }

  /** Returns for how many rounds the user holds key shares. */
  public long open() {
    return database.read(records -> records.count(HOLDING));
  }

  private static BigDecimal spentIn(Records records) throws SQLException {
    return records.get(TOTAL, SPENT).map(BigDecimal::new).orElse(BigDecimal.ZERO);
  }

  private static Optional<LedgerEntry> entryIn(Records records, String round) throws SQLException {
    return records
        .get(ENTRY, round)
        .map(json -> VersionedJson.fromJson(json, FORMAT, LedgerEntry.class, "ledger entry"));
  }
}
