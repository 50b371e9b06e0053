package dev.antiphon.node.sql;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.plan.Forecast;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.PolicySummary;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A query with Gaussian noise, beside the same query with no delta.
 *
 * @param delta the query's delta
 * @param mu what it would cost a Gaussian account
 * @param rho the same in zero-concentrated privacy
 * @param pureParts its parts and their errors with no delta, or none if it could not be asked so
 * @param errorRatio the geometric mean, over all the errors, of the Gaussian one over the other; or
 *     null if there is nothing to compare
 * @param lessError {@code gaussian} or {@code pure}, by that ratio; or likewise null
 * @param queriesLeft how many such queries every user present could pay for, or null with no
 *     cluster
 * @param pureQueriesLeft the same with no delta
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Comparison(
    Delta delta,
    Mu mu,
    BigDecimal rho,
    List<PartSummary> pureParts,
    @Nullable Double errorRatio,
    @Nullable String lessError,
    @Nullable Long queriesLeft,
    @Nullable Long pureQueriesLeft) {
  /** Copies the parts. */
  public Comparison {
    pureParts = List.copyOf(pureParts);
  }

  /** Compares the first forecast, which is Gaussian, with the second if there is one. */
  static Comparison of(List<Forecast> forecasts, Collection<PolicySummary> payers) {
    Forecast own = forecasts.get(0);
    Optional<Forecast> pure = forecasts.stream().skip(1).findFirst();
    List<PartSummary> pureParts = pure.map(Forecast::parts).orElse(List.of());
    Double ratio = ratio(own.parts(), pureParts);
    Mu mu = own.query().mu().orElseThrow();
    return new Comparison(
        Objects.requireNonNull(own.query().delta()),
        mu,
        mu.rho(),
        pureParts,
        ratio,
        ratio == null ? null : ratio < 1 ? "gaussian" : "pure",
        left(own.query(), payers),
        pure.map(other -> left(other.query(), payers)).orElse(null));
  }

  private static @Nullable Double ratio(List<PartSummary> gaussian, List<PartSummary> pure) {
    DoubleSummaryStatistics logs = new DoubleSummaryStatistics();
    for (int i = 0; i < pure.size(); i++) {
      Map<String, Double> own = gaussian.get(i).expectedErrors();
      pure.get(i)
          .expectedErrors()
          .forEach(
              (name, error) -> {
                double log = Math.log(own.getOrDefault(name, 0.0) / error);
                if (Double.isFinite(log)) {
                  logs.accept(log);
                }
              });
    }
    return logs.getCount() == 0 ? null : Math.exp(logs.getAverage());
  }

  private static @Nullable Long left(Query query, Collection<PolicySummary> payers) {
    return payers.stream().map(payer -> payer.queriesLeft(query)).min(Long::compare).orElse(null);
  }
}
