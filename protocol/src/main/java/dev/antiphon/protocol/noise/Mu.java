package dev.antiphon.protocol.noise;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.Predicate;

/**
 * The parameter of Gaussian differential privacy, from 0.01 to 100: how many deviations of the
 * noise a neighbour may move the totals. It is an exact decimal, so that the squares of several
 * queries add up exactly. In JSON it is a bare number.
 *
 * <p>A conversion to or from epsilon returns only what interval arithmetic has proved, so it errs
 * on the side of privacy and is the same on any JVM.
 *
 * @param value at most 12 decimal places; zeros at the end of the fraction are dropped
 */
public record Mu(@JsonValue BigDecimal value) {
  private static final BigDecimal LEAST = new BigDecimal("0.01");
  private static final BigDecimal GREATEST = BigDecimal.valueOf(100);
  private static final int MAX_PLACES = 12;

  private static final BigDecimal GREATEST_BUDGET = new BigDecimal("1e12");
  private static final BigDecimal GREATEST_SQUARE = new BigDecimal("1e18");

  /** A mu with a smaller square has an epsilon of 0 at every delta. */
  private static final BigDecimal NEGLIGIBLE = new BigDecimal("1e-32");

  private static final MathContext SIX_DIGITS_DOWN = new MathContext(6, RoundingMode.FLOOR);

  /** The numbers of six digits from 1e-25 to 1e20 are searched by their rank. */
  private static final int RANKS_A_DECADE = 900_000;

  private static final int RANKS = 45 * RANKS_A_DECADE;

  private static final PlanMemo<BigDecimal> MUS = new PlanMemo<>(256);
  private static final PlanMemo<BigDecimal> EPSILONS = new PlanMemo<>(1024);

  /** Checks the range and the number of places. */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public Mu {
    if (value.compareTo(LEAST) < 0 || value.compareTo(GREATEST) > 0) {
      throw new IllegalArgumentException("mu must be a number from 0.01 to 100, not " + value);
    }
    value = canonical(value);
    if (value.scale() > MAX_PLACES) {
      throw new IllegalArgumentException("mu may have at most " + MAX_PLACES + " decimal places");
    }
  }

  /**
   * Returns the mu of a query, as {@link #greatest} finds it.
   *
   * @throws IllegalArgumentException if that is below 0.01
   */
  public static Mu of(Epsilon epsilon, Delta delta) {
    BigDecimal mu = greatest(epsilon.value(), delta);
    if (mu.compareTo(LEAST) < 0) {
      throw new IllegalArgumentException(
          "epsilon "
              + epsilon
              + " at delta "
              + delta
              + " gives a mu of "
              + mu.toPlainString()
              + ", and mu must be at least 0.01; at this delta, use an epsilon of at least "
              + new Mu(LEAST).epsilonAt(delta).toPlainString());
    }
    return new Mu(mu);
  }

  /**
   * Returns the greatest mu of 6 significant digits that implies {@code (epsilon, delta)}, however
   * small it is. Epsilon is first rounded down to 6 digits, so that the result never converts back
   * to more than it.
   *
   * @param epsilon from 0 to 1e12
   */
  public static BigDecimal greatest(BigDecimal epsilon, Delta delta) {
    requireUpTo("a budget's epsilon", epsilon, GREATEST_BUDGET);
    BigDecimal allowed =
        epsilon.compareTo(ranked(0)) < 0 ? BigDecimal.ZERO : epsilon.round(SIX_DIGITS_DOWN);
    return MUS.get(
        List.of(allowed, delta.value()),
        () -> ranked(firstRank(mu -> !NormalTail.implies(mu.pow(2), allowed, delta)) - 1));
  }

  /**
   * Returns the least epsilon of 6 significant digits that a mu with this square implies at a
   * delta.
   *
   * @param squared from 0 to 1e18
   */
  public static BigDecimal epsilonOfSquared(BigDecimal squared, Delta delta) {
    requireUpTo("the square of mu", squared, GREATEST_SQUARE);
    BigDecimal spent = squared.max(NEGLIGIBLE);
    Predicate<BigDecimal> implied = epsilon -> NormalTail.implies(spent, epsilon, delta);
    return EPSILONS.get(
        List.of(spent, delta.value()),
        () -> implied.test(BigDecimal.ZERO) ? BigDecimal.ZERO : ranked(firstRank(implied)));
  }

  /** Returns the least epsilon of 6 significant digits that this mu implies at a delta. */
  public BigDecimal epsilonAt(Delta delta) {
    return epsilonOfSquared(squared(), delta);
  }

  /** Returns the exact square, which is what a ledger adds up. */
  public BigDecimal squared() {
    return value.pow(2);
  }

  /** Returns half the square: the parameter of zero-concentrated differential privacy. */
  public BigDecimal rho() {
    return canonical(squared().multiply(new BigDecimal("0.5")));
  }

  /** Returns the nearest double. */
  public double doubleValue() {
    return value.doubleValue();
  }

  @Override
  public String toString() {
    return value.toPlainString();
  }

  /**
   * Bisects for a rank that passes while the one before it fails. Within the limits on the
   * arguments, 1e20 passes either search, and a mu of 1e-25 is always private enough.
   */
  private static int firstRank(Predicate<BigDecimal> test) {
    int fails = -1;
    int passes = RANKS;
    while (passes - fails > 1) {
      int middle = (fails + passes) / 2;
      if (test.test(ranked(middle))) {
        passes = middle;
      } else {
        fails = middle;
      }
    }
    return passes;
  }

  private static BigDecimal ranked(int rank) {
    return canonical(
        BigDecimal.valueOf(100_000L + rank % RANKS_A_DECADE, 30 - rank / RANKS_A_DECADE));
  }

  private static BigDecimal canonical(BigDecimal number) {
    BigDecimal stripped = number.stripTrailingZeros();
    return stripped.setScale(Math.max(0, stripped.scale()));
  }

  private static void requireUpTo(String name, BigDecimal number, BigDecimal greatest) {
    if (number.signum() < 0 || number.compareTo(greatest) > 0) {
      throw new IllegalArgumentException(
          name + " must be from 0 to " + greatest + ", not " + number);
    }
  }
}
