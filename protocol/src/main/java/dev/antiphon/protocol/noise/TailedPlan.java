package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.Circuit;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The noise of a round: a staircase whose circuit samples only its <i>core</i> of {@code M =
 * 2^periodBits} periods on each side. Each contributor adds a <i>tail</i> to its share: {@code M +
 * 1} periods times its own two-sided geometric, of ratio {@code w}. Immutable and thread-safe.
 *
 * <p>One contributor's tail makes the law an endless row of copies of the core, and the others' are
 * post-processing. A move inside a copy is as private as in a {@link NoisePlan}. Where a copy ends
 * the next one is rising, and the certificate checks that it is heavy enough to cover the move. No
 * move escapes, so the privacy is pure.
 *
 * <p>With {@link #NO_TAILS} the law is that of the {@link NoisePlan}, with its delta.
 */
public final class TailedPlan {
  /** In place of a number of period bits: the circuit samples the whole law. */
  public static final int NO_TAILS = 0;

  private static final int RATIO_SIGNIFICANT_BITS = 14;
  private static final PlanMemo<Optional<TailedPlan>> MEMO = new PlanMemo<>(256);

  private final StaircaseLaw core;
  private final Coin ratio;
  private final TailLaw tails;
  private final Certificate certificate;
  private final Magnitude magnitude;
  private @Nullable Circuit circuit;

  private TailedPlan(Epsilon epsilon, StaircaseLaw core, Coin ratio, int contributors) {
    this.core = core;
    this.ratio = ratio;
    boolean none = ratio.threshold().signum() == 0;
    certificate =
        none ? Certificate.check(core, epsilon) : Certificate.checkTailed(core, ratio, epsilon);
    tails = none ? TailLaw.NONE : new TailLaw(ratio.probability().doubleValue(), contributors);
    magnitude = new Magnitude(core, tails, epsilon);
  }

  /**
   * Cuts a plan down to a core, and derives and certifies the tails in exact arithmetic.
   *
   * @return empty if the plan has fewer period bits, or if the core is so short that {@code w}
   *     would be above 1/2, or above 2 over the number of contributors
   */
  public static Optional<TailedPlan> of(NoisePlan whole, int periodBits, int contributors) {
    Require.users(contributors);
    StaircaseLaw law = whole.law();
    if (periodBits < 0 || periodBits > law.periodCoins().size()) {
      return Optional.empty();
    }
    return MEMO.get(
        List.of(
            whole.epsilon().value(), law.gridBits(), law.narrowPoints(), periodBits, contributors),
        () -> build(whole.epsilon(), law, periodBits, contributors));
  }

  private static Optional<TailedPlan> build(
      Epsilon epsilon, StaircaseLaw law, int periodBits, int contributors) {
    if (periodBits == NO_TAILS) {
      return Optional.of(new TailedPlan(epsilon, law, new Coin(BigInteger.ZERO, 0), contributors));
    }
    StaircaseLaw core = law.core(periodBits);
    // Aiming at b itself, and not at the core's own least ratio, leaves room under a flat core.
    Fraction b = SafeRounding.expOfMinus(SafeRounding.target(epsilon.value()));
    Fraction least = Fraction.ZERO;
    for (StaircaseLaw.Junction move : core.junctions()) {
      Fraction needed = b.times(move.ending()).over(move.to().minus(b.times(move.from())));
      least = least.isBelow(needed) ? needed : least;
    }
    if (Fraction.of(2, Math.max(4, contributors)).isBelow(least)) {
      return Optional.empty();
    }
    Coin ratio = Coin.atLeast(least, least.leadingZeros() + RATIO_SIGNIFICANT_BITS);
    return Optional.of(new TailedPlan(epsilon, core, ratio, contributors));
  }

  /** Returns the sampler of the core, whose inputs and outputs are as in a {@link NoisePlan}. */
  public synchronized Circuit circuit() {
    if (circuit == null) {
      circuit = StaircaseCircuit.of(core);
    }
    return circuit;
  }

  /** Returns the privacy that the core has with any one contributor's tail. */
  public Certificate certificate() {
    return certificate;
  }

  /** Returns the points by which a contributor multiplies its two-sided geometric. */
  public long spacing() {
    return magnitude.spacing();
  }

  /** Returns {@code w} times {@code 2^ratioBits()}, which is 0 if there are no tails. */
  public BigInteger ratioNumerator() {
    return ratio.threshold();
  }

  /** Returns the number of binary places in {@code w}. */
  public int ratioBits() {
    return ratio.bits();
  }

  /** As {@link NoisePlan#expectedCost}, with every contributor's tail. */
  public double expectedCost(Loss loss, double sensitivity) {
    Require.positive("the sensitivity", sensitivity);
    return Require.finiteCost(magnitude.cost(loss, sensitivity));
  }

  /** As {@link NoisePlan#expectedCountCost}, with every contributor's tail. */
  public double expectedCountCost(Loss loss) {
    core.requireCount();
    return Require.finiteCost(magnitude.countCost(loss));
  }

  /** As {@link NoisePlan#halfWidth}, with every contributor's tail. */
  public long halfWidth(double confidence) {
    Require.confidence(confidence);
    return magnitude.quantile(confidence);
  }

  /** Returns a number of points that {@code |N|} exceeds with probability at most 2^-128. */
  public long maxMagnitude() {
    return magnitude.bound();
  }

  /**
   * Returns the logarithm of the mean of {@code exp(t x)}, where {@code t >= 0} and {@code x} is
   * the sum of the tails in periods. It may be infinite.
   */
  public double tailsLogMoment(double t) {
    return tails.logMoment(t * (double) (spacing() >> core.gridBits()));
  }
}
