package dev.antiphon.protocol.noise;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * Discrete Laplace noise that users add in shares, with no circuit. Immutable, and the same on any
 * JVM.
 *
 * <p>With {@code k = users - max(1, collusion)}, a share is the difference of two negative
 * binomials of shape {@code 1/k}. The shares of any {@code k} users add up to one discrete Laplace,
 * under which a move of L1 norm {@code s} changes a probability by at most {@code exp(s / scale)}.
 * The total of all shares has {@code users / k} times its variance. One share is spare even with no
 * collusion, since a user who sees the release can take its own share off.
 */
public final class DivisiblePlan {
  private static final MathContext SCALE_DIGITS = new MathContext(13, RoundingMode.CEILING);
  private static final MathContext UP = new MathContext(34, RoundingMode.CEILING);

  /** Both tails together are under {@code 2 exp(-90)}, which is under {@code 2^-128}. */
  private static final double TAIL_EXPONENT = 90;

  /** A geometric draw then leaves a long with probability under {@code exp(-256)}. */
  private static final double GREATEST_SCALE = 0x1p55;

  private final BigDecimal scale;
  private final int honestUsers;
  private final double shape;
  private final double certifiedEpsilon;

  private DivisiblePlan(Epsilon epsilon, long sensitivityPoints, int users, int collusion) {
    BigDecimal points = BigDecimal.valueOf(sensitivityPoints);
    scale = points.divide(SafeRounding.target(epsilon.value()), SCALE_DIGITS);
    honestUsers = users - Math.max(1, collusion);
    shape = (double) users / honestUsers;
    certifiedEpsilon = SafeRounding.up(points.divide(scale, UP));
    if (scale.doubleValue() > GREATEST_SCALE || maxMagnitude() == Long.MAX_VALUE) {
      throw new IllegalArgumentException(
          "the noise for a sensitivity of "
              + sensitivityPoints
              + " points at epsilon "
              + epsilon
              + " does not fit in 64 bits");
    }
  }

  /**
   * Plans the noise of each coordinate of a vector whose L1 sensitivity is given in grid points.
   */
  public static DivisiblePlan of(
      Epsilon epsilon, long sensitivityPoints, int users, int collusion) {
    Require.users(users);
    if (collusion < 0 || collusion >= users) {
      throw new IllegalArgumentException(
          "the collusion must be from 0 to " + (users - 1) + ", not " + collusion);
    }
    if (sensitivityPoints < 1) {
      throw new IllegalArgumentException(
          "the sensitivity must be at least one point, not " + sensitivityPoints);
    }
    return new DivisiblePlan(epsilon, sensitivityPoints, users, collusion);
  }

  /** Returns the exact scale in points: the sensitivity over epsilon, rounded up at 13 digits. */
  public BigDecimal scale() {
    return scale;
  }

  /** Returns {@code k}, the number of users whose shares make one whole discrete Laplace. */
  public int honestUsers() {
    return honestUsers;
  }

  /** Returns an upper bound on the privacy loss, which is never above the epsilon asked for. */
  public double certifiedEpsilon() {
    return certifiedEpsilon;
  }

  /** Returns the expected loss of one coordinate's total noise, given the size of a grid point. */
  public double expectedCost(Loss loss, double pointSize) {
    return cost(shape, loss, pointSize);
  }

  /** Returns the expected loss of one whole discrete Laplace, which a trusted curator would add. */
  public double curatorCost(Loss loss, double pointSize) {
    return cost(1, loss, pointSize);
  }

  private double cost(double laplaces, Loss loss, double pointSize) {
    Require.positive("the size of a point", pointSize);
    return Require.finiteCost(
        PowerLoss.isSquared(loss)
            ? LaplaceSum.variance(laplaces, scale.doubleValue()) * pointSize * pointSize
            : new LaplaceSum(laplaces, scale.doubleValue()).cost(loss, pointSize));
  }

  /**
   * Returns the least number of points that bounds one coordinate's total noise with this
   * confidence. For noise wider than 2,000 points it is right to about one part in a million.
   */
  public long halfWidth(double confidence) {
    Require.confidence(confidence);
    return new LaplaceSum(shape, scale.doubleValue()).halfWidth(confidence);
  }

  /** Returns a bound in points that one coordinate's total keeps, but with probability 2^-128. */
  public long maxMagnitude() {
    return (long) Math.ceil(LaplaceSum.tailBound(shape, scale.doubleValue(), TAIL_EXPONENT));
  }
}
