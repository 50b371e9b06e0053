package dev.antiphon.node.deploy;

import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.node.store.internal.SqliteUserStore;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The fields of a {@link Status} that come from the party's store, and so differ by role. */
record StoreFigures(long rounds, long openRounds, Status.@Nullable Budget budget, boolean paused) {
  static final StoreFigures UNKNOWN = new StoreFigures(0, 0, null, false);

  static StoreFigures ofServer(Database database) {
    SqliteServerStore store = new SqliteServerStore(database);
    return new StoreFigures(store.released(), store.open(), null, false);
  }

  static StoreFigures ofUser(Database database, BigDecimal total) {
    SqliteUserStore store = new SqliteUserStore(database);
    BigDecimal spent = store.spent();
    BigDecimal remaining = total.subtract(spent).max(BigDecimal.ZERO);
    return new StoreFigures(
        store.charged(),
        store.open(),
        new Status.Budget(plain(total), plain(spent), plain(remaining)),
        store.isPaused());
  }

  private static BigDecimal plain(BigDecimal number) {
    return new BigDecimal(number.stripTrailingZeros().toPlainString());
  }
}
