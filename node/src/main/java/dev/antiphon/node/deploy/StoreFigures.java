package dev.antiphon.node.deploy;

import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.SqliteServerStore;
import dev.antiphon.node.store.internal.SqliteUserStore;
import dev.antiphon.protocol.round.Balance;
import dev.antiphon.protocol.round.Policy;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fields of a {@link Status} that come from the party's store, and so differ by role. */
record StoreFigures(
    long rounds,
    long openRounds,
    Status.@Nullable Budget budget,
    boolean paused,
    Status.@Nullable InForce inForce) {
  static final StoreFigures UNKNOWN = new StoreFigures(0, 0, null, false, null);

  static StoreFigures ofServer(LockedFolder folder) {
    SqliteServerStore store = new SqliteServerStore(folder.database);
    return new StoreFigures(
        store.released(),
        store.open(),
        null,
        false,
        new Status.InForce(EnumWords.of(folder.roster.security()), folder.roster.collusion(), 2));
  }

  static StoreFigures ofUser(LockedFolder folder, Demands demands) {
    SqliteUserStore store = new SqliteUserStore(folder.database);
    Policy policy = demands.policy();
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
        store.isPaused(),
        demands.inForce(folder.roster));
  }

  private static BigDecimal plain(BigDecimal number) {
    return new BigDecimal(number.stripTrailingZeros().toPlainString());
  }
}
