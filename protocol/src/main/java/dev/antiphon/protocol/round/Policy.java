package dev.antiphon.protocol.round;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Statistic;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a user agrees to. Every decision rests on the public query and the user's ledger, never on
 * its cells. It is immutable: {@code with} methods copy it.
 */
public final class Policy {
  private final @Nullable Map<String, Column> columns;
  private final @Nullable BigDecimal budget;
  private final @Nullable BigDecimal maxEpsilon;
  private final int minUsers;
  private final int minCollusion;

  private Policy(
      @Nullable Map<String, Column> columns,
      @Nullable BigDecimal budget,
      @Nullable BigDecimal maxEpsilon,
      int minUsers,
      int minCollusion) {
    this.columns = columns;
    this.budget = budget;
    this.maxEpsilon = maxEpsilon;
    this.minUsers = minUsers;
    this.minCollusion = minCollusion;
  }

  /**
   * Returns a policy that offers these columns within a total budget, to two users or more, and
   * only if the guarantee holds against all the other participants. A number column may also be
   * read as text.
   */
  public static Policy of(List<Column> columns, BigDecimal budget) {
    if (budget.signum() < 0) {
      throw new IllegalArgumentException("the budget cannot be negative");
    }
    Map<String, Column> offered = new LinkedHashMap<>();
    for (Column column : columns) {
      if (offered.put(Column.fold(column.name()), column) != null) {
        throw new IllegalArgumentException("the policy names column " + column.name() + " twice");
      }
    }
    return new Policy(offered, budget, null, 2, Integer.MAX_VALUE);
  }

  /** Returns a policy that agrees to everything, with no budget. It is for trials and research. */
  public static Policy unrestricted() {
    return new Policy(null, null, null, 2, 0);
  }

  /** Sets the largest epsilon of one query. */
  public Policy withMaxEpsilon(BigDecimal epsilon) {
    if (epsilon.signum() <= 0) {
      throw new IllegalArgumentException("the largest epsilon must be positive");
    }
    return new Policy(columns, budget, epsilon, minUsers, minCollusion);
  }

  /** Sets the fewest participants. */
  public Policy withMinUsers(int users) {
    if (users < 2) {
      throw new IllegalArgumentException("the fewest users must be at least 2");
    }
    return new Policy(columns, budget, maxEpsilon, users, minCollusion);
  }

  /** Sets the least collusion bound. A bound of all the other participants always meets it. */
  public Policy withMinCollusion(int bound) {
    if (bound < 0) {
      throw new IllegalArgumentException("the least collusion bound cannot be negative");
    }
    return new Policy(columns, budget, maxEpsilon, minUsers, bound);
  }

  /** Returns the total budget, if there is one. */
  public Optional<BigDecimal> budget() {
    return Optional.ofNullable(budget);
  }

  /** Returns why an attempt is refused, apart from the budget. */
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
    Map<String, Column> offered = columns;
    if (offered == null) {
      return Optional.empty();
    }
    return statistic.columns().stream()
        .flatMap(wanted -> objection(wanted, offered).stream())
        .findFirst();
  }

  private static Optional<String> objection(Column wanted, Map<String, Column> columns) {
    Column offered = columns.get(Column.fold(wanted.name()));
    if (offered == null) {
      String names = columns.values().stream().map(Column::name).collect(Collectors.joining(", "));
      return Optional.of("its policy has no column " + wanted.name() + " (it has: " + names + ")");
    }
    if (wanted.type() == Column.Type.NUMBER && offered.type() != Column.Type.NUMBER) {
      return Optional.of("its policy has column " + offered.name() + " as text, not numbers");
    }
    if (offered.gaps() && !wanted.gaps()) {
      return Optional.of(
          "its policy lets column "
              + offered.name()
              + " have gaps, so the query needs --missing NUMBER or --missing skip");
    }
    return Optional.empty();
  }
}
