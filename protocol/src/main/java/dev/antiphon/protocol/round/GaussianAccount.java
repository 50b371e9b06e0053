package dev.antiphon.protocol.round;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Mu;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * A part of a user's budget that its first Gaussian charge has fixed for good. The whole part
 * counts as spent from then on, and the squares of the queries' mus add up inside it.
 *
 * @param number which of the user's accounts it is, from 1
 * @param epsilon the part of the budget
 * @param delta what it adds to the user's guarantee beside that
 * @param spentMuSquared the exact sum of its charges
 */
public record GaussianAccount(
    int number, BigDecimal epsilon, Delta delta, BigDecimal spentMuSquared) {
  /** Refuses a number below 1, and a part that is not positive. */
  public GaussianAccount {
    if (number < 1) {
      throw new IllegalArgumentException("Gaussian accounts are numbered from 1");
    } else if (epsilon.signum() <= 0
        || epsilon.compareTo(BigDecimal.valueOf(1_000_000)) > 0
        || epsilon.scale() > 100) {
      throw new IllegalArgumentException(
          "the Gaussian budget must be above 0 and at most 1,000,000, with at most 100 decimal places");
    } else if (spentMuSquared.signum() < 0
        || spentMuSquared.compareTo(BigDecimal.TEN.pow(18)) > 0
        || spentMuSquared.precision() + Math.abs((long) spentMuSquared.scale()) > 1000) {
      throw new IllegalArgumentException(
          "what a Gaussian account has spent cannot be negative, or so large");
    }
  }

  /** Returns the mu that the whole part allows, rounded down. */
  public BigDecimal mu() {
    return Mu.greatest(epsilon, delta);
  }

  /** Returns what is left of the square of {@link #mu}. */
  public BigDecimal muSquaredLeft() {
    return mu().pow(2).subtract(spentMuSquared).max(BigDecimal.ZERO);
  }

  /** Returns the greatest mu that one more query could have, rounded down to 6 digits. */
  public BigDecimal muLeft() {
    return muSquaredLeft().sqrt(new MathContext(6, RoundingMode.DOWN)).stripTrailingZeros();
  }

  /** Returns the epsilon that its charges so far come to at its delta, rounded up. */
  public BigDecimal epsilonUsed() {
    return Mu.epsilonOfSquared(spentMuSquared, delta);
  }

  /** Returns how many more queries of a mu it can pay for. */
  public long queriesLeft(Mu each) {
    return muSquaredLeft().divideToIntegralValue(each.squared()).longValue();
  }
}
