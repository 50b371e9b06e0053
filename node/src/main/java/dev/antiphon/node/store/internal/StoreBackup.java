package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.round.GaussianAccount;
import dev.antiphon.protocol.round.LedgerEntry;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A party's database as a backup holds it, and its way back into use. */
public final class StoreBackup implements AutoCloseable {
  private static final int FORMAT = 1;
  private static final MathContext SIX_DIGITS_UP = new MathContext(6, RoundingMode.CEILING);

  private final Path file;
  private final Database database;

  /** Opens a copy that {@link #write} made. */
  public StoreBackup(Path file) {
    this.file = file;
    database = Database.openBackup(file);
  }

  /** Copies a database that may be in use. The copy has no key shares, and no unfinished round. */
  public static void write(Database database, Path file) {
    try (Database copy = database.copyTo(file)) {
      UnfinishedRounds.close(copy);
      copy.markAsBackup();
    } catch (RuntimeException e) {
      file.toFile().delete();
      throw e;
    } finally {
      removeJournal(file);
    }
  }

  /** Returns when it was made, as an ISO instant. */
  public String time() {
    return database.backupTime();
  }

  /** Returns what a ledger had spent, with the whole of each Gaussian part that was fixed. */
  public BigDecimal spent() {
    return database.read(SqliteUserStore::spentIn).stripTrailingZeros();
  }

  /** Returns the Gaussian accounts that a ledger had fixed. */
  public List<GaussianAccount> accounts() {
    return new SqliteUserStore(database).gaussianAccounts();
  }

  /** Makes it the store of the server with this public key, with no analyst's token. */
  public void restoreServer(byte[] owner) {
    Analysts analysts = new Analysts(database);
    analysts.accounts().forEach(one -> analysts.revoke(one.name()));
    database.belongTo(owner);
  }

  /**
   * Makes it the ledger of the user with this public key: paused, with no approval, and charged
   * with what its owner says was spent.
   *
   * @param spent the total, with the whole of each Gaussian part that is fixed
   * @param used each Gaussian account, with the epsilon that its charges had come to
   */
  public void restoreUser(
      byte[] owner, String person, BigDecimal spent, Map<GaussianAccount, BigDecimal> used) {
    SqliteUserStore store = new SqliteUserStore(database);
    store.log.migrate();
    // A backup from before the first start does not yet say what its charges protect.
    store.requireUnit(person);
    BigDecimal before = spent();
    List<String> details =
        new ArrayList<>(
            List.of(
                "from the backup of " + time(),
                "spent: from %s to %s, on its owner's word"
                    .formatted(before.toPlainString(), spent.toPlainString())));
    database.write(
        records -> {
          for (Map.Entry<GaussianAccount, BigDecimal> account : used.entrySet()) {
            charge(records, account.getKey(), account.getValue());
            details.add(
                "Gaussian account %s has used %s"
                    .formatted(account.getKey().number(), account.getValue().toPlainString()));
          }
          chargeUpTo(records, spent);
          SqliteDataOwner.voidApprovals(records);
          OwnerLog.addEvent(
              records, OwnerLog.Decision.RESTORED, "ledger", details, spent.subtract(before));
        });
    if (!store.isPaused()) {
      store.setPaused(true);
    }
    database.belongTo(owner);
  }

  private static void charge(Records records, GaussianAccount account, BigDecimal used)
      throws SQLException {
    BigDecimal known =
        account.spentMuSquared().signum() == 0 ? BigDecimal.ZERO : account.epsilonUsed();
    if (used.compareTo(known) < 0 || used.compareTo(account.epsilon().round(SIX_DIGITS_UP)) > 0) {
      throw new IllegalArgumentException(
          "Gaussian account %s has used from %s, as in the backup, to its whole %s; not %s"
              .formatted(
                  account.number(),
                  known.toPlainString(),
                  account.epsilon().toPlainString(),
                  used.toPlainString()));
    }
    if (used.signum() == 0) {
      return;
    }
    // The greatest mu is rounded down to six digits, and a charge must be rounded up.
    BigDecimal below = Mu.greatest(used.round(SIX_DIGITS_UP), account.delta());
    BigDecimal above =
        below.add(below.movePointLeft(SIX_DIGITS_UP.getPrecision())).round(SIX_DIGITS_UP);
    BigDecimal squared = above.pow(2).max(account.spentMuSquared());
    records.update("PRAGMA user_version = " + Database.WITH_ACCOUNTS);
    records.put(
        SqliteUserStore.ACCOUNT,
        Integer.toString(account.number()),
        VersionedJson.toJson(
            new GaussianAccount(account.number(), account.epsilon(), account.delta(), squared),
            FORMAT));
    enter(records, BigDecimal.ZERO, squared.subtract(account.spentMuSquared()));
  }

  private static void chargeUpTo(Records records, BigDecimal spent) throws SQLException {
    BigDecimal known = SqliteUserStore.spentIn(records);
    BigDecimal more = spent.subtract(known);
    if (more.signum() < 0) {
      throw new IllegalArgumentException(
          "the node had spent at least %s, counting the whole of each Gaussian part that is used; not %s"
              .formatted(known.stripTrailingZeros().toPlainString(), spent.toPlainString()));
    } else if (more.signum() > 0) {
      records.put(
          SqliteUserStore.TOTAL,
          SqliteUserStore.SPENT,
          SqliteUserStore.pureIn(records).add(more).toPlainString());
      enter(records, more, null);
    }
  }

  /** The totals stay the sums of the entries, and an entry fixes the unit of privacy. */
  private static void enter(Records records, BigDecimal epsilon, @Nullable BigDecimal muSquared)
      throws SQLException {
    UnfinishedRounds.putClosed(
        records,
        new LedgerEntry(
            "restore-" + UUID.randomUUID(),
            "",
            epsilon,
            true,
            0,
            Security.PASSIVE,
            false,
            muSquared));
  }

  private static void removeJournal(Path file) {
    Path.of(file + "-journal").toFile().delete();
  }

  @Override
  public void close() {
    database.close();
    removeJournal(file);
  }
}
