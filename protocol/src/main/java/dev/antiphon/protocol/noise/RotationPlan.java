package dev.antiphon.protocol.noise;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Collections;

/**
 * The law of one contributor's zero-sum vector in the rotated mechanism, in units of {@code 1/n}
 * grid point. Immutable, and the same on any JVM.
 *
 * <p>Each inner node of the tree has a discrete Laplace {@code V}. From the root, with total 0, a
 * total {@code t} is split into {@code floor(t L / (L+R)) + V} and the rest, which is a bijection
 * between the {@code V} and the zero-sum integer vectors. When one user's value moves by {@code s},
 * at most {@code n} times the sensitivity, only the {@code V} on its path move, each by at most
 * {@code ceil(|s| * users on the other side / (L+R))}. The certified epsilon is the largest sum,
 * over a path, of those moves divided by their scales.
 */
public final class RotationPlan {
  private static final MathContext UP = new MathContext(34, RoundingMode.CEILING);
  private static final BigDecimal LEAST_GAP = new BigDecimal("1e-40");
  private static final BigDecimal GREATEST_GAP = BigDecimal.valueOf(30);

  private final RotationTree tree;
  private final double lambda;
  private final BigInteger[] scales;
  private final double certifiedEpsilon;
  private final double[] variances;

  private RotationPlan(RotationTree tree, double lambda, BigDecimal gap, int gridBits) {
    this.tree = tree;
    this.lambda = lambda;
    BigInteger shift = BigInteger.valueOf(tree.users()).shiftLeft(gridBits);
    BigDecimal target = SafeRounding.target(gap);
    BigDecimal unit = new BigDecimal(lambda).multiply(new BigDecimal(shift)).divide(target, UP);
    scales = new BigInteger[tree.users() - 1];
    for (int node = 0; node < scales.length; node++) {
      scales[node] = ceiling(unit.multiply(new BigDecimal(tree.norm(node))));
    }
    BigDecimal loss = privacyLoss(shift);
    while (loss.compareTo(target) > 0) {
      BigDecimal excess = loss.divide(SafeRounding.target(target), UP);
      for (int node = 0; node < scales.length; node++) {
        scales[node] = ceiling(excess.multiply(new BigDecimal(scales[node])));
      }
      loss = privacyLoss(shift);
    }
    certifiedEpsilon = SafeRounding.up(loss);
    variances = variances();
  }

  /**
   * Plans the noise that hides how a sum is shared among the users.
   *
   * @param epsilonGap {@code epsilon - epsilon0}: the privacy that the aggregate noise leaves over
   * @param gridBits the sensitivity is {@code 2^gridBits} points
   */
  public static RotationPlan of(
      int users, Rotation rotation, Calibration calibration, BigDecimal epsilonGap, int gridBits) {
    Require.gridBits(gridBits);
    if (epsilonGap.compareTo(LEAST_GAP) < 0 || epsilonGap.compareTo(GREATEST_GAP) > 0) {
      throw new IllegalArgumentException(
          "epsilon0 must be below epsilon, by 1e-40 to 30, but the gap is " + epsilonGap);
    }
    RotationTree tree = RotationTree.of(users, rotation);
    return new RotationPlan(tree, tree.lambda(calibration), epsilonGap, gridBits);
  }

  /** Returns the tree whose inner nodes carry the noise. */
  public RotationTree tree() {
    return tree;
  }

  /** Returns the scale of an inner node: {@code P(V = v)} goes as {@code exp(-|v| / scale)}. */
  public BigInteger scale(int node) {
    return scales[node];
  }

  /** Returns an upper bound on the privacy that this noise spends. It is within the gap. */
  public double certifiedEpsilon() {
    return certifiedEpsilon;
  }

  /** Returns {@link RotationTree#lambda}, from which the scales are rounded up. */
  public double lambda() {
    return lambda;
  }

  /**
   * Returns the standard deviation of a user's entry, counting users from 0. It leaves out the
   * rounding in the splits, which is under one unit a level.
   */
  public double userStandardDeviation(int user) {
    if (user < 0 || user >= variances.length) {
      throw new IllegalArgumentException(
          "the user must be from 0 to " + (variances.length - 1) + ", not " + user);
    }
    return Math.sqrt(variances[user]);
  }

  /** Returns a bound that all the entries of one vector keep, but with probability 2^-128. */
  public BigInteger maxMagnitude() {
    // P(|V| > k scale) < 2 exp(-k), there are fewer than 2^32 nodes, and 112 > 161 ln 2.
    double scalesOut = 112;
    double[] bounds = new double[tree.users()];
    for (int node = 0; node < scales.length; node++) {
      double bound = scalesOut * scales[node].doubleValue() + 1;
      tree.descend(bounds, node, bound / tree.leftUsers(node), bound / tree.rightUsers(node));
    }
    return ceiling(new BigDecimal(Arrays.stream(bounds).max().orElseThrow()));
  }

  /** Returns the certificate's sum for the worst user, with every operation rounded up. */
  private BigDecimal privacyLoss(BigInteger shift) {
    BigDecimal[] losses = new BigDecimal[tree.users()];
    losses[0] = BigDecimal.ZERO;
    for (int node = 0; node < scales.length; node++) {
      int first = tree.firstUser(node);
      int left = tree.leftUsers(node);
      losses[first + left] = losses[first].add(nodeLoss(node, shift, left), UP);
      losses[first] = losses[first].add(nodeLoss(node, shift, tree.rightUsers(node)), UP);
    }
    return Collections.max(Arrays.asList(losses));
  }

  private BigDecimal nodeLoss(int node, BigInteger shift, int otherSide) {
    BigDecimal size = BigDecimal.valueOf((long) tree.leftUsers(node) + tree.rightUsers(node));
    return new BigDecimal(shift.multiply(BigInteger.valueOf(otherSide)))
        .divide(size, 0, RoundingMode.CEILING)
        .divide(new BigDecimal(scales[node]), UP);
  }

  private double[] variances() {
    double[] sums = new double[tree.users()];
    for (int node = 0; node < scales.length; node++) {
      double variance = LaplaceSum.variance(1, scales[node].doubleValue());
      double left = tree.leftUsers(node);
      double right = tree.rightUsers(node);
      tree.descend(sums, node, variance / (left * left), variance / (right * right));
    }
    return sums;
  }

  private static BigInteger ceiling(BigDecimal value) {
    return value.setScale(0, RoundingMode.CEILING).toBigIntegerExact();
  }
}
