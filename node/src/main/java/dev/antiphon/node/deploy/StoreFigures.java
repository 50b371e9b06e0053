package dev.antiphon.node.deploy;

import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.node.store.internal.SqliteUserStore;
import dev.antiphon.protocol.round.Balance;
import dev.antiphon.protocol.round.Policy;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fields of a {@link Status} that come from the party's store, and so differ by role. */
record StoreFigures(long rounds, long openRounds, Status.@Nullable Budget budget, boolean paused) {
  static final StoreFigures UNKNOWN = new StoreFigures(0, 0, null, false);

  static StoreFigures ofServer(Database database) {
    SqliteServerStore store = new SqliteServerStore(database);
    return new StoreFigures(store.released(), store.open(), null, false);
  }

  static StoreFigures ofUser(Database database, Policy policy) {
    SqliteUserStore store = new SqliteUserStore(database);
    Balance balance = policy.balance(store);
    return new StoreFigures(
        store.charged(),
        store.open(),
        new Status.Budget(
            plain(policy.budget().orElseThrow()),
            plain(balance.spent()),
            plain(Objects.requireNonNull(balance.pureLeft())),
            balance.delta().signum() == 0 ? null : plain(balance.delta()),
            Status.Gaussian.of(balance.gaussian())),
        store.isPaused());
  }

  private static BigDecimal plain(BigDecimal number) {
    return new BigDecimal(number.stripTrailingZeros().toPlainString());
  }
}
