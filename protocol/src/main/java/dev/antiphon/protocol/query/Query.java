package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.law.internal.EpsilonDivision;
import dev.antiphon.protocol.law.internal.LawChoice;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.json.QueryJson;
import dev.antiphon.protocol.totals.internal.Program;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A statistic, and the privacy with which it is released.
 *
 * <pre>{@code
 * Query.sum("income", Bounds.of(0, 500_000)).epsilon(Epsilon.of(1)).build();
 * }</pre>
 *
 * @param statistic what is asked
 * @param epsilon what the whole release spends
 * @param mechanism how the noise is made
 * @param loss the cost that the staircase is shaped to minimise
 * @param delta with one the noise is Gaussian, and the release has (epsilon, delta)-privacy; or
 *     null
 */
public record Query(
    Statistic statistic,
    Epsilon epsilon,
    Mechanism mechanism,
    Loss loss,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Delta delta) {
  /**
   * Refuses a mechanism that cannot answer the statistic, and an epsilon that is too small for it.
   */
  public Query {
    Objects.requireNonNull(loss, "loss");
    Program program = StatisticCompiler.compile(statistic).program();
    LawChoice.requireFit(program, Price.of(epsilon, delta), mechanism);
    if (mechanism instanceof Mechanism.Rotated rotated) {
      mechanism =
          Mechanism.rotated(
              EpsilonDivision.epsilon0(epsilon, rotated),
              rotated.rotation(),
              rotated.calibration());
    }
  }

  /** A query with no delta. */
  public Query(Statistic statistic, Epsilon epsilon, Mechanism mechanism, Loss loss) {
    this(statistic, epsilon, mechanism, loss, null);
  }

  /** Returns what it costs a Gaussian account, if it has a delta. */
  public Optional<Mu> mu() {
    return Price.of(epsilon, delta).gaussian();
  }

  /** Returns the same query of another statistic. */
  public Query withStatistic(Statistic other) {
    return new Query(other, epsilon, mechanism, loss, delta);
  }

  /** Starts a query of any statistic. */
  public static Builder of(Statistic statistic) {
    return new Builder(statistic);
  }

  /** Starts a {@link Sum} of a column with no gaps. */
  public static Builder sum(String column, Bounds bounds) {
    return sum(column, bounds, Missing.refuse());
  }

  /** Starts a {@link Sum}. */
  public static Builder sum(String column, Bounds bounds, Missing missing) {
    return of(new Sum(column, bounds, missing));
  }

  /** Starts a {@link Mean} of a column with no gaps. */
  public static Builder mean(String column, Bounds bounds) {
    return mean(column, bounds, Missing.refuse());
  }

  /** Starts a {@link Mean}. */
  public static Builder mean(String column, Bounds bounds, Missing missing) {
    return of(new Mean(column, bounds, missing));
  }

  /** Starts a {@link Count}. */
  public static Builder count(String column, String value) {
    return of(new Count(column, value));
  }

  /** Starts a {@link CategoryHistogram}. */
  public static Builder histogram(String column, List<String> categories) {
    return of(new CategoryHistogram(column, categories));
  }

  /** Starts a {@link BinHistogram} of a column with no gaps. */
  public static Builder histogram(String column, double... edges) {
    List<BigDecimal> exact =
        Arrays.stream(edges).mapToObj(edge -> Checks.number("a bin edge", edge)).toList();
    return of(new BinHistogram(column, exact, Missing.refuse()));
  }

  /** Starts a {@link BoundedVector}. */
  public static Builder vector(Sum... sums) {
    return of(new BoundedVector(List.of(sums)));
  }

  /** Starts an {@link L1Vector} of columns with no gaps. */
  public static Builder l1Vector(ColumnNames names, double bound) {
    return of(new L1Vector(names, Checks.number("the L1 bound", bound), Missing.refuse()));
  }

  /** Starts an {@link L2Vector} of columns with no gaps. It needs a delta. */
  public static Builder l2Vector(ColumnNames names, double bound) {
    return of(new L2Vector(names, Checks.number("the L2 bound", bound), Missing.refuse()));
  }

  /** Starts a draw of {@link NoiseSamples}. */
  public static Builder noise(int samples, double sensitivity) {
    return of(new NoiseSamples(samples, sensitivity));
  }

  /**
   * Reads a query strictly: an unknown, repeated, null or mistyped field is an error.
   *
   * @throws IllegalArgumentException with a sentence that names the field
   */
  public static Query fromJson(String json) {
    return QueryJson.read(json);
  }

  /**
   * Returns the form that {@link #fromJson} reads.
   *
   * @throws IllegalArgumentException if the loss is a caller's own function
   */
  public String toJson() {
    return QueryJson.write(this);
  }

  /** Returns one of the statistic's equal shares of epsilon, rounded down. */
  public Epsilon epsilonShare() {
    return EpsilonDivision.divide("epsilon", epsilon.value(), statistic.epsilonShares());
  }

  /** Returns the part of a share that the noise in the result spends: all, unless rotated. */
  public Epsilon epsilon0Share() {
    BigDecimal epsilon0 = EpsilonDivision.epsilon0(epsilon, mechanism).value();
    return EpsilonDivision.divide("epsilon0", epsilon0, statistic.epsilonShares());
  }

  /** Collects a query's settings. Only epsilon has no default. */
  public static final class Builder {
    private final Statistic statistic;
    private @Nullable Epsilon epsilon;
    private @Nullable Delta delta;
    private @Nullable Mechanism mechanism;
    private Loss loss = Loss.squared();

    private Builder(Statistic statistic) {
      this.statistic = statistic;
    }

    /** Sets what the whole release spends. */
    public Builder epsilon(Epsilon epsilon) {
      this.epsilon = epsilon;
      return this;
    }

    /** Makes the noise Gaussian, with this delta beside epsilon; or with null, not. */
    public Builder delta(@Nullable Delta delta) {
      this.delta = delta;
      return this;
    }

    /** Sets the mechanism: by default ring, or divisible under an L1 bound with no delta. */
    public Builder mechanism(Mechanism mechanism) {
      this.mechanism = mechanism;
      return this;
    }

    /** Sets the loss: by default, squared error. */
    public Builder loss(Loss loss) {
      this.loss = loss;
      return this;
    }

    /** Checks the settings against each other. */
    public Query build() {
      if (epsilon == null) {
        throw new IllegalArgumentException("a query needs an epsilon");
      }
      Mechanism usual =
          statistic instanceof L1Vector && delta == null ? Mechanism.divisible() : Mechanism.ring();
      return new Query(
          statistic, epsilon, Objects.requireNonNullElse(mechanism, usual), loss, delta);
    }
  }
}
