package dev.antiphon.node.sql;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.plan.Forecast;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.PolicySummary;
import dev.antiphon.protocol.round.Refusal;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a query in SQL would spend and how accurate it would be, from public numbers alone.
 *
 * @param sql the query as the users would run it
 * @param epsilon what it would spend
 * @param parts how that would be divided, with the expected errors
 * @param certifiedEpsilon what the plans prove, at most {@code epsilon}
 * @param log2Delta the logarithm of an upper bound on the chance that this does not hold, or {@link
 *     Accuracy#PURE}
 * @param gaussian how the two kinds of noise compare, if the query has a delta
 * @param absent the users who are away just now
 * @param refusals the users whose policies and budgets show that they would refuse
 */
@JsonIgnoreProperties(value = "pure", allowGetters = true)
public record Explanation(
    String sql,
    Epsilon epsilon,
    List<PartSummary> parts,
    double certifiedEpsilon,
    double log2Delta,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Comparison gaussian,
    List<String> absent,
    List<Refusal> refusals) {
  /** Copies the lists. An older server names nobody. */
  public Explanation {
    parts = List.copyOf(parts);
    absent = absent == null ? List.of() : List.copyOf(absent);
    refusals = refusals == null ? List.of() : List.copyOf(refusals);
  }

  /** Explains a query from which nobody is known to be missing. */
  public Explanation(
      String sql,
      Epsilon epsilon,
      List<PartSummary> parts,
      double certifiedEpsilon,
      double log2Delta,
      @Nullable Comparison gaussian) {
    this(sql, epsilon, parts, certifiedEpsilon, log2Delta, gaussian, List.of(), List.of());
  }

  /** Explains a query with no delta. */
  public Explanation(
      String sql,
      Epsilon epsilon,
      List<PartSummary> parts,
      double certifiedEpsilon,
      double log2Delta) {
    this(sql, epsilon, parts, certifiedEpsilon, log2Delta, null);
  }

  /** Returns a copy that names the users whose rows the result would lack. */
  public Explanation without(List<String> away, List<Refusal> refusing) {
    return new Explanation(
        sql, epsilon, parts, certifiedEpsilon, log2Delta, gaussian, away, refusing);
  }

  /** Returns whether the guarantee is pure: whether its delta is zero. */
  @JsonProperty
  public boolean pure() {
    return log2Delta == Accuracy.PURE;
  }

  /**
   * Explains a query among so many users. The error of a mean is given for a group of {@code
   * groupRows} rows.
   */
  public static Explanation of(Query query, int users, int collusion, long groupRows) {
    return of(query, users, collusion, groupRows, List.of());
  }

  /** The same, with how many such queries these users could pay for if it has a delta. */
  public static Explanation of(
      Query query, int users, int collusion, long groupRows, Collection<PolicySummary> payers) {
    if (groupRows < 1) {
      throw new IllegalArgumentException("a group must have at least one row");
    }
    Planner planner = Planner.of(users, collusion, groupRows);
    Forecast forecast = planner.forecast(query);
    return new Explanation(
        query.statistic().toString(),
        query.epsilon(),
        forecast.parts(),
        forecast.accuracy().certifiedEpsilon(),
        forecast.accuracy().log2Delta(),
        query.delta() == null ? null : Comparison.of(planner.compare(query), payers));
  }
}
