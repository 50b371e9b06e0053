package dev.antiphon.protocol.plan;

import dev.antiphon.protocol.estimate.internal.ErrorForecast;
import dev.antiphon.protocol.law.internal.JointLaw;
import dev.antiphon.protocol.law.internal.RoundMemory;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers questions about queries among a number of users, without data and without a round. */
public final class Planner {
  /** Epsilons of three significant digits are numbered upwards from 0.0001; this is 30. */
  private static final int LAST = 5 * 900 + 200;

  private final int users;
  private final int collusion;
  private final long rows;

  private Planner(int users, int collusion, long rows) {
    this.users = users;
    this.collusion = collusion;
    this.rows = rows;
  }

  /** Plans for users who hold {@code rows} rows in all. */
  public static Planner of(int users, int collusion, long rows) {
    return new Planner(users, collusion, rows);
  }

  /**
   * Builds and certifies the query's plan.
   *
   * @throws IllegalArgumentException if a round would refuse the query
   */
  public Forecast forecast(Query query) {
    PlannedQuery planned = planned(query);
    ErrorForecast errors = planned.errors();
    return new Forecast(
        query,
        errors.accuracy(query.loss(), rows),
        errors.error95(rows),
        planned.plan().contributors(),
        planned.plan().blocks().stream()
            .mapToInt(block -> block.law() instanceof JointLaw law ? law.circuit().andGates() : 0)
            .sum(),
        planned.whole().map(plan -> OptionalDouble.of(plan.gamma())).orElse(OptionalDouble.empty()),
        errors.parts(rows));
  }

  /**
   * Forecasts the query under its own mechanism and every other that could answer it. A query with
   * a delta comes first, and then the same with no delta, under every mechanism that could answer
   * that.
   */
  public List<Forecast> compare(Query query) {
    Forecast own = forecast(query);
    List<Forecast> forecasts = new ArrayList<>(query.delta() == null ? List.of() : List.of(own));
    for (Mechanism other : List.of(Mechanism.ring(), Mechanism.rotated(), Mechanism.divisible())) {
      if (query.delta() == null && other.name().equals(query.mechanism().name())) {
        forecasts.add(own);
      } else {
        unlessRefused(
                () -> forecast(new Query(query.statistic(), query.epsilon(), other, query.loss())))
            .ifPresent(forecasts::add);
      }
    }
    return List.copyOf(forecasts);
  }

  /**
   * Finds, by bisection over epsilons of three significant digits, one at which the 95% interval
   * reaches no further than {@code error95} on each side, while at the next lower one it does.
   *
   * @param mechanism if rotated, leave its epsilon0 unset so that it follows epsilon
   * @throws IllegalArgumentException if no epsilon in the stated range is enough
   */
  public Epsilon epsilonFor(Statistic statistic, Mechanism mechanism, Loss loss, double error95) {
    return epsilonFor(statistic, mechanism, loss, null, error95);
  }

  /** The same for Gaussian noise at a delta, unless that is null. */
  public Epsilon epsilonFor(
      Statistic statistic, Mechanism mechanism, Loss loss, @Nullable Delta delta, double error95) {
    if (!(error95 > 0 && Double.isFinite(error95))) {
      throw new IllegalArgumentException("the wanted error must be a finite number above 0");
    }
    IntFunction<Double> error =
        index ->
            planned(new Query(statistic, epsilonAt(index), mechanism, loss, delta))
                .errors()
                .error95(rows);
    double best = error.apply(LAST);
    if (best > error95) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT, "even epsilon 30, the largest, leaves a 95%% error of %.4g", best));
    }
    int tooLow = -1;
    int enough = LAST;
    while (enough - tooLow > 1) {
      int middle = (tooLow + enough) / 2;
      if (unlessRefused(() -> error.apply(middle)).filter(e -> e <= error95).isPresent()) {
        enough = middle;
      } else {
        tooLow = middle;
      }
    }
    return epsilonAt(enough);
  }

  /**
   * Refuses users who could not all run in this JVM's heap, whatever the query.
   *
   * @throws IllegalArgumentException with the heap that they need
   */
  public void requireHeap() {
    requireHeap(RoundMemory.ofParties(users, collusion), "at least ");
  }

  /** Refuses a query likewise, whose round would not fit with all its parties in this JVM. */
  public void requireHeap(Query query, Security security) {
    requireHeap(new RoundMemory(planned(query).plan(), security).ofFederation(), "");
  }

  private void requireHeap(long needed, String bound) {
    Optional<String> shortfall = RoundMemory.shortfall(needed);
    if (shortfall.isPresent()) {
      throw new IllegalArgumentException(
          "a round among "
              + users
              + " users in one process needs "
              + bound
              + shortfall.get()
              + "; raise it, or use fewer users or cells");
    }
  }

  private PlannedQuery planned(Query query) {
    return PlannedQuery.of(query, users, collusion);
  }

  private static Epsilon epsilonAt(int index) {
    return new Epsilon(BigDecimal.valueOf(100 + index % 900, 6 - index / 900));
  }

  private static <T> Optional<T> unlessRefused(Supplier<T> attempt) {
    try {
      return Optional.of(attempt.get());
    } catch (IllegalArgumentException refused) {
      return Optional.empty();
    }
  }
}
