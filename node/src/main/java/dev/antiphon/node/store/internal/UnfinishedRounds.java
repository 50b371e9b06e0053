package dev.antiphon.node.store.internal;

import dev.antiphon.common.internal.VersionedJson;
import dev.antiphon.protocol.round.LedgerEntry;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/** Closes a party's unfinished rounds and fits for good, so that no id of theirs runs again. */
public final class UnfinishedRounds {
  /** The kind that marks an id as closed with no release. */
  static final String CLOSED = "closed";

  private static final int FORMAT = 1;

  private UnfinishedRounds() {}

  /**
   * Returns the rounds and fits that a server has committed, or that a user holds key shares for.
   */
  public static List<String> open(Database database) {
    return database.read(
        records ->
            Stream.concat(
                    Stream.concat(
                        records.ids(SqliteServerStore.COMMIT).stream(),
                        records.ids(SqliteServerStore.FIT).stream()),
                    records.ids(SqliteUserStore.HOLDING).stream())
                .toList());
  }

  /** Drops every commit and every key share. Each charge stays. */
  public static void close(Database database) {
    database.write(
        records -> {
          closeAtServer(records);
          closeAtUser(records);
        });
  }

  private static void closeAtServer(Records records) throws SQLException {
    for (String kind : List.of(SqliteServerStore.COMMIT, SqliteServerStore.FIT)) {
      for (String round : records.ids(kind)) {
        records.remove(kind, round);
        records.put(CLOSED, round, "");
      }
    }
  }

  private static void closeAtUser(Records records) throws SQLException {
    for (String round : records.ids(SqliteUserStore.HOLDING)) {
      records.remove(SqliteUserStore.HOLDING, round);
      if (SqliteUserStore.entryIn(records, round).isEmpty()) {
        putClosed(records, new LedgerEntry(round, "", BigDecimal.ZERO, false));
      }
    }
    for (LedgerEntry entry : SqliteUserStore.entriesIn(records)) {
      if (!entry.released()) {
        putClosed(records, entry);
      }
    }
  }

  /** A user takes no part in a round whose entry is marked as released, and opens none. */
  static void putClosed(Records records, LedgerEntry entry) throws SQLException {
    LedgerEntry closed =
        new LedgerEntry(
            entry.round(),
            entry.fingerprint(),
            entry.epsilon(),
            true,
            entry.collusion(),
            entry.security(),
            false,
            entry.muSquared());
    records.put(
        SqliteUserStore.kindOf(entry.round()), entry.round(), VersionedJson.toJson(closed, FORMAT));
    records.put(CLOSED, entry.round(), "");
  }
}
