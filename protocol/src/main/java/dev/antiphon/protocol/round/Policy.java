package dev.antiphon.protocol.round;

import dev.antiphon.protocol.compile.internal.ListedValues;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.Schema;
import dev.antiphon.protocol.round.internal.terms.SchemaRules;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a user agrees to. Every decision rests on the public query and the user's ledger, never on
 * its cells. It is immutable: {@code with} methods copy it.
 */
public final class Policy {
  /** The public cap on the rows of a user that protects people, unless one is set. */
  public static final long DEFAULT_ROW_CAP = 1_000_000;

  private static final Delta USUAL_DELTA = Delta.of("1e-6");

  private final @Nullable Schema schema;
  private final @Nullable BigDecimal budget;
  private @Nullable BigDecimal maxEpsilon;
  private @Nullable GaussianAccount gaussian;
  private int minUsers = 2;
  private int minCollusion;
  private long rowCap;
  private Security security = Security.PASSIVE;

  private Policy(@Nullable Schema schema, @Nullable BigDecimal budget) {
    this.schema = schema;
    this.budget = budget;
  }

  /**
   * Returns a policy that offers these columns within a total budget, to two users or more, and
   * only if the guarantee holds against all the other participants. Any column may also be read as
   * text.
   */
  public static Policy of(List<Column> columns, BigDecimal budget) {
    return offering(Schema.of(columns.stream().map(ColumnSchema::of).toList()), budget);
  }

  /**
   * Returns the same for columns with bounds and keys. If the schema has a person column, it agrees
   * only to queries that protect people by that column, and otherwise only to those that protect
   * rows.
   */
  public static Policy offering(Schema schema, BigDecimal budget) {
    if (budget.signum() < 0) {
      throw new IllegalArgumentException("the budget cannot be negative");
    }
    Policy policy = new Policy(schema, budget);
    policy.minCollusion = Integer.MAX_VALUE;
    policy.rowCap = schema.person().isEmpty() ? 0 : DEFAULT_ROW_CAP;
    return policy;
  }

  /**
   * Returns a policy that agrees to everything, with no budget. It is for trials and research. Its
   * Gaussian charges go to no account, so its store must not serve a budget later.
   */
  public static Policy unrestricted() {
    return new Policy(null, null);
  }

  /** As {@link #withGaussianBudget(BigDecimal, Delta, int)}, for the first account. */
  public Policy withGaussianBudget(BigDecimal epsilon, Delta delta) {
    return withGaussianBudget(epsilon, delta, 1);
  }

  /**
   * Sets a part of the budget aside for Gaussian queries, with a delta. Pure queries have the rest,
   * and with no such part a policy with a budget answers no Gaussian query. The first Gaussian
   * charge fixes the part for good. More needs a further account, whose epsilon and delta both add
   * to the guarantee.
   *
   * @param account the number of the account, from 1
   */
  public Policy withGaussianBudget(BigDecimal epsilon, Delta delta, int account) {
    GaussianAccount part = new GaussianAccount(account, epsilon, delta, BigDecimal.ZERO);
    if (budget == null || epsilon.compareTo(budget) > 0) {
      throw new IllegalArgumentException(
          "the Gaussian budget is a part of the budget, so it cannot be more than that");
    }
    return changed(copy -> copy.gaussian = part);
  }

  /**
   * Sets the largest epsilon of one query. A Gaussian one is judged by its mu, at {@link #delta}.
   */
  public Policy withMaxEpsilon(BigDecimal epsilon) {
    if (epsilon.signum() <= 0) {
      throw new IllegalArgumentException("the largest epsilon must be positive");
    }
    return changed(copy -> copy.maxEpsilon = epsilon);
  }

  /** Sets the fewest participants. */
  public Policy withMinUsers(int users) {
    if (users < 2) {
      throw new IllegalArgumentException("the fewest users must be at least 2");
    }
    return changed(copy -> copy.minUsers = users);
  }

  /** Sets the least collusion bound. A bound of all the other participants always meets it. */
  public Policy withMinCollusion(int bound) {
    if (bound < 0) {
      throw new IllegalArgumentException("the least collusion bound cannot be negative");
    }
    return changed(copy -> copy.minCollusion = bound);
  }

  /**
   * Sets the public cap on the user's rows, which stands in for their secret number where people
   * are protected.
   */
  public Policy withRowCap(long rows) {
    if (rows < 1) {
      throw new IllegalArgumentException("the cap on rows must be at least 1");
    }
    return changed(copy -> copy.rowCap = rows);
  }

  /**
   * Sets the weakest mode that it accepts; passive unless set. Only a user that requires {@link
   * Security#ACTIVE} is safe from parties that cheat, since a server can propose what it likes.
   */
  public Policy withSecurity(Security weakest) {
    return changed(copy -> copy.security = Objects.requireNonNull(weakest));
  }

  /** Returns the weakest mode that it accepts. */
  public Security security() {
    return security;
  }

  /** Returns the total budget, if there is one. */
  public Optional<BigDecimal> budget() {
    return Optional.ofNullable(budget);
  }

  /** Returns the delta at which it judges a Gaussian query: that of its part for them, or 1e-6. */
  public Delta delta() {
    return gaussian == null ? USUAL_DELTA : gaussian.delta();
  }

  /** Returns what a ledger has spent under this policy, and has left, in both accounts. */
  public Balance balance(UserStore store) {
    return Balance.of(budget, gaussian, store);
  }

  /** Returns what it offers, which any analyst may learn. An unrestricted policy lists nothing. */
  public Schema schema() {
    return schema == null ? Schema.NONE : schema;
  }

  /** Returns the public cap on the user's rows, or 0 if there is none. */
  public long rowCap() {
    return rowCap;
  }

  /** Returns why an attempt is refused, apart from the budget and the mode. */
  public Optional<String> objection(
      Statistic statistic, BigDecimal epsilon, int users, int collusion) {
    if (maxEpsilon != null && epsilon.compareTo(maxEpsilon) > 0) {
      return Optional.of(
          "epsilon "
              + epsilon.toPlainString()
              + " is above its limit of "
              + maxEpsilon.toPlainString()
              + " for one query");
    }
    if (users < minUsers) {
      return Optional.of("it needs at least " + minUsers + " users, and there are " + users);
    }
    int least = Math.min(minCollusion, users - 1);
    if (collusion < least) {
      return Optional.of("it needs a collusion bound of at least " + least + ", not " + collusion);
    }
    Schema offered = schema;
    return offered == null
        ? Optional.empty()
        : SchemaRules.objection(offered, statistic)
            .or(() -> ListedValues.misspelling(statistic, offered));
  }

  PolicySummary summary(UserStore store, DataOwner owner) {
    Balance balance = balance(store);
    return new PolicySummary(
        schema(),
        budget,
        balance.pureLeft(),
        maxEpsilon,
        minUsers,
        minCollusion,
        security,
        owner.approvesEach(),
        owner.isPaused(),
        balance.gaussian());
  }

  private Policy changed(Consumer<Policy> change) {
    Policy copy = new Policy(schema, budget);
    copy.gaussian = gaussian;
    copy.maxEpsilon = maxEpsilon;
    copy.minUsers = minUsers;
    copy.minCollusion = minCollusion;
    copy.rowCap = rowCap;
    copy.security = security;
    change.accept(copy);
    return copy;
  }
}
