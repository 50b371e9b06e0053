package dev.antiphon.protocol.round;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.schema.Schema;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * What a user tells any analyst. All of it comes from its policy, its ledger and its owner, and
 * none from its rows.
 *
 * @param schema its columns, and its unit of privacy
 * @param budget its total budget, or null if it has none
 * @param budgetLeft what pure queries have left of that, or null
 * @param maxEpsilon the largest epsilon of one query, or null
 * @param minUsers the fewest participants
 * @param minCollusion the least collusion bound, which all the other participants always meet
 * @param security the weakest mode that it accepts
 * @param approvesEach whether each query waits for its owner
 * @param paused whether it refuses every query for now
 * @param gaussian the account from which it would pay for a Gaussian query, or null if it has none
 */
public record PolicySummary(
    Schema schema,
    @JsonSetter(nulls = Nulls.SET) @Nullable BigDecimal budget,
    @JsonSetter(nulls = Nulls.SET) @Nullable BigDecimal budgetLeft,
    @JsonSetter(nulls = Nulls.SET) @Nullable BigDecimal maxEpsilon,
    int minUsers,
    int minCollusion,
    Security security,
    boolean approvesEach,
    boolean paused,
    @JsonInclude(JsonInclude.Include.NON_NULL) @JsonSetter(nulls = Nulls.SET)
        @Nullable GaussianAccount gaussian) {
  private static final int MAX_DIGITS = 1000;

  /** Refuses a number too long to write out, since it may come from the network. */
  public PolicySummary {
    requireShort(budget);
    requireShort(budgetLeft);
    requireShort(maxEpsilon);
  }

  /** A summary with no Gaussian account. */
  public PolicySummary(
      Schema schema,
      @Nullable BigDecimal budget,
      @Nullable BigDecimal budgetLeft,
      @Nullable BigDecimal maxEpsilon,
      int minUsers,
      int minCollusion,
      Security security,
      boolean approvesEach,
      boolean paused) {
    this(
        schema,
        budget,
        budgetLeft,
        maxEpsilon,
        minUsers,
        minCollusion,
        security,
        approvesEach,
        paused,
        null);
  }

  /**
   * Returns how many more times its budget could pay for a query, which is without limit if it has
   * none.
   */
  public long queriesLeft(Query query) {
    if (budgetLeft == null) {
      return Long.MAX_VALUE;
    }
    return query
        .mu()
        .map(mu -> gaussian == null ? 0 : gaussian.queriesLeft(mu))
        .orElseGet(
            () ->
                budgetLeft
                    .divideToIntegralValue(query.epsilon().value())
                    .min(BigDecimal.valueOf(Long.MAX_VALUE))
                    .longValue());
  }

  private static void requireShort(@Nullable BigDecimal number) {
    if (number != null && number.precision() + Math.abs((long) number.scale()) > MAX_DIGITS) {
      throw new IllegalArgumentException("a budget or a limit has too many digits");
    }
  }
}
