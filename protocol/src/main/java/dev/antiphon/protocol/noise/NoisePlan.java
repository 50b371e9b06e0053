package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.Circuit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The exact law of the aggregate noise {@code N}, with the circuit that samples it and the
 * certificate of its privacy. {@code N} is a staircase on the integers, symmetric about -1/2, whose
 * period of {@code 2^gridBits} points stands for the sensitivity. Immutable and thread-safe.
 */
public final class NoisePlan {
  /** The standard grid divides the sensitivity into {@code 2^24} points. */
  public static final int GRID_BITS = 24;

  private static final int NARROW_SIGNIFICANT_BITS = 7;
  private static final PlanMemo<NoisePlan> MEMO = new PlanMemo<>(64);

  private final Epsilon epsilon;
  private final StaircaseLaw law;
  private final Certificate certificate;
  private final Magnitude magnitude;
  private @Nullable Circuit circuit;

  NoisePlan(Epsilon epsilon, StaircaseLaw law) {
    this.epsilon = epsilon;
    this.law = law;
    certificate = Certificate.check(law, epsilon);
    magnitude = new Magnitude(law, epsilon);
  }

  /**
   * Returns the best plan on the standard grid for a loss at sensitivity 1. For a power of the
   * error that is the best plan at every sensitivity; for other losses, see {@link #narrowSteps}.
   */
  public static NoisePlan of(Epsilon epsilon, Loss loss) {
    return of(epsilon, GRID_BITS, narrowSteps(epsilon, 1, loss, GRID_BITS));
  }

  /**
   * Returns the plan whose high stair covers the first {@code narrowSteps} points of each period.
   * Only exact arithmetic decides it, so every party gets the same circuit on any JVM. Any width
   * from one point to the whole period is private.
   */
  public static NoisePlan of(Epsilon epsilon, int gridBits, long narrowSteps) {
    Require.gridBits(gridBits);
    if (narrowSteps < 1 || narrowSteps > 1L << gridBits) {
      throw new IllegalArgumentException(
          "the narrow part must have from 1 to "
              + (1L << gridBits)
              + " points, not "
              + narrowSteps);
    }
    return MEMO.get(
        List.of(epsilon.value(), gridBits, narrowSteps),
        () -> new NoisePlan(epsilon, LawBuilder.STANDARD.plan(epsilon, gridBits, narrowSteps)));
  }

  /**
   * Returns the best width of the high stair for a loss, among widths of 7 significant bits.
   * Despite the name, this width counts grid points, as does every {@code narrowSteps}. This is the
   * only part of planning that uses floating point, and privacy does not rest on it.
   */
  public static long narrowSteps(Epsilon epsilon, double sensitivity, Loss loss, int gridBits) {
    Require.gridBits(gridBits);
    CostCurve curve = CostCurve.of(epsilon, sensitivity, loss);
    double points = Math.scalb(1.0, gridBits);
    double best = Math.max(1, curve.bestGamma() * points);
    long unit = 1L << Math.max(0, Math.getExponent(best) + 1 - NARROW_SIGNIFICANT_BITS);
    long below = (long) best / unit * unit;
    long above = Math.min(below + unit, 1L << gridBits);
    // The nearer width is not always the better: a loss that jumps makes one side a cliff.
    return curve.at((double) above / points) < curve.at((double) below / points) ? above : below;
  }

  /**
   * Returns the sampler. All its inputs must be uniform and independent. Its outputs are {@code N}
   * in two's complement, least significant bit first; the last is the sign.
   */
  public synchronized Circuit circuit() {
    if (circuit == null) {
      circuit = StaircaseCircuit.of(law);
    }
    return circuit;
  }

  /** Returns the privacy that was proved when the plan was built. */
  public Certificate certificate() {
    return certificate;
  }

  /** Returns the share of a period that the high stair covers. */
  public double gamma() {
    return law.gamma().doubleValue();
  }

  /**
   * Returns the expected loss of {@code N + 1/2} points, in the data's units. Squared and absolute
   * loss come from the plan's exact fractions, and any other is summed numerically over its law.
   */
  public double expectedCost(Loss loss, double sensitivity) {
    Require.positive("the sensitivity", sensitivity);
    return Require.finiteCost(magnitude.cost(loss, sensitivity));
  }

  /** Returns the least {@code h}, in points, with {@code P(|N + 1/2| <= h) >= confidence}. */
  public long halfWidth(double confidence) {
    Require.confidence(confidence);
    return magnitude.quantile(confidence);
  }

  /** Returns the largest value of {@code |N|}, in points. */
  public long maxMagnitude() {
    return magnitude.bound();
  }

  /**
   * Returns the expected loss of a count's noise, {@code (N + 1/2) / 2} rounded to a whole number.
   *
   * @throws IllegalStateException unless the plan has one grid bit and a high stair of one point
   */
  public double expectedCountCost(Loss loss) {
    law.requireCount();
    return Require.finiteCost(magnitude.countCost(loss));
  }

  /**
   * Returns the least whole number that bounds a count's noise with this confidence.
   *
   * @throws IllegalStateException unless the plan has one grid bit and a high stair of one point
   */
  public long countHalfWidth(double confidence) {
    law.requireCount();
    return halfWidth(confidence) / 2;
  }

  Epsilon epsilon() {
    return epsilon;
  }

  StaircaseLaw law() {
    return law;
  }
}
