package dev.antiphon.protocol.round;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A user's two accounts, from its policy and its ledger.
 *
 * @param spent the epsilon of its pure queries, plus the whole of every Gaussian part that is fixed
 * @param pureLeft what pure queries can still spend, or null if there is no budget
 * @param gaussian the account from which a Gaussian query would be paid, or null if there is none
 * @param fixed whether a charge has fixed that account
 * @param delta the sum of the deltas of the fixed accounts, which goes with {@code spent}
 * @param conflict what the policy asks of a fixed account and cannot have, or null
 */
public record Balance(
    BigDecimal spent,
    @Nullable BigDecimal pureLeft,
    @Nullable GaussianAccount gaussian,
    boolean fixed,
    BigDecimal delta,
    @Nullable String conflict) {

  /**
   * Pure epsilons and squares of mu are never added as they come, since an analyst could then
   * switch between them when the loss is high. So each kind has its own part, and no part grows
   * once it is fixed.
   */
  static Balance of(
      @Nullable BigDecimal budget, @Nullable GaussianAccount wanted, UserStore store) {
    List<GaussianAccount> accounts = store.gaussianAccounts();
    BigDecimal spent =
        accounts.stream().map(GaussianAccount::epsilon).reduce(store.spent(), BigDecimal::add);
    BigDecimal delta =
        accounts.stream().map(one -> one.delta().value()).reduce(BigDecimal.ZERO, BigDecimal::add);
    BigDecimal free = budget == null ? null : budget.subtract(spent).max(BigDecimal.ZERO);
    if (wanted == null || free == null) {
      return new Balance(spent, free, null, false, delta, null);
    }
    for (GaussianAccount fixed : accounts) {
      if (fixed.number() == wanted.number()) {
        boolean same =
            fixed.epsilon().compareTo(wanted.epsilon()) == 0
                && fixed.delta().equals(wanted.delta());
        return new Balance(
            spent, free, same ? fixed : null, true, delta, same ? null : changed(fixed, accounts));
      }
    }
    BigDecimal rest = free.subtract(wanted.epsilon());
    return rest.signum() >= 0
        ? new Balance(spent, rest, wanted, false, delta, null)
        : new Balance(
            spent,
            BigDecimal.ZERO,
            null,
            false,
            delta,
            "its Gaussian budget of "
                + wanted.epsilon().toPlainString()
                + " does not fit in the "
                + free.stripTrailingZeros().toPlainString()
                + " that its budget has left");
  }

  private static String changed(GaussianAccount fixed, List<GaussianAccount> accounts) {
    int next = accounts.stream().mapToInt(GaussianAccount::number).max().orElseThrow() + 1;
    return "a charge has fixed its Gaussian account "
        + fixed.number()
        + " at epsilon "
        + fixed.epsilon().toPlainString()
        + " and delta "
        + fixed.delta()
        + ", so its policy must say the same, or open account "
        + next;
  }
}
