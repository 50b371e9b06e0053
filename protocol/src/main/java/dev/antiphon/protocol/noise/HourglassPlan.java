package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.Circuit;
import java.util.List;

/**
 * Noise for a sum and a count together, for one epsilon: the hourglass of Kulesza, Suresh and Wang.
 * A step moves the sum by 0 to one period, and the count by one row the same way. Immutable and
 * thread-safe.
 *
 * <p>The sum gets a staircase {@code N}. Its <em>level</em> is the number of drops between it and
 * zero, with its sign. The count, on a grid of two points a row, gets twice that level plus {@code
 * L}, a count's own staircase. A step that changes the level by one leaves {@code L} alone, and
 * costs what the staircase does. Any other step changes the level by 0, or by 2 from the low step
 * of period 0 to its mirror image; so it moves {@code L} by one period, and {@code N} between
 * places that differ only by the rounding of the coins. {@code L} is flatter by that much, and the
 * certificate checks both cases exactly.
 */
public final class HourglassPlan {
  private static final PlanMemo<HourglassPlan> MEMO = new PlanMemo<>(16);

  private final StaircaseLaw sumLaw;
  private final StaircaseLaw countLaw;
  private final Certificate certificate;
  private final Magnitude sum;
  private final Magnitude count;
  private final Circuit circuit;
  private final PlanMemo<Double> halfWidths = new PlanMemo<>(1024);

  HourglassPlan(Epsilon epsilon, StaircaseLaw sumLaw, StaircaseLaw countLaw) {
    this.sumLaw = sumLaw;
    this.countLaw = countLaw;
    certificate = Certificate.checkHourglass(sumLaw, countLaw, epsilon);
    sum = new Magnitude(sumLaw, epsilon);
    count = new Magnitude(countLaw, epsilon);
    circuit = StaircaseCircuit.hourglass(sumLaw, countLaw);
  }

  /** Returns the plan whose staircase has this high step, which must end before its period does. */
  public static HourglassPlan of(Epsilon epsilon, int gridBits, long narrowSteps) {
    Require.gridBits(gridBits);
    if (narrowSteps < 1 || narrowSteps >= 1L << gridBits) {
      throw new IllegalArgumentException(
          "the narrow part must have from 1 to "
              + ((1L << gridBits) - 1)
              + " steps, not "
              + narrowSteps);
    }
    return MEMO.get(
        List.of(epsilon.value(), gridBits, narrowSteps),
        () -> {
          StaircaseLaw sum = LawBuilder.PRECISE.plan(epsilon, gridBits, narrowSteps);
          return new HourglassPlan(
              epsilon, sum, LawBuilder.PRECISE.plan(epsilon, sum.unevenness(), 1, 1));
        });
  }

  /** Returns the sampler. All its inputs must be uniform and independent. */
  public Circuit circuit() {
    return circuit;
  }

  /** Returns the weight of each output in the sum's noise, and then in the count's. */
  public long[][] weights() {
    int grid = sumLaw.gridBits();
    int bits = grid + sumLaw.periodCoins().size() + 1;
    long[][] weights = new long[2][circuit.outputs()];
    twosComplement(weights[0], 0, bits, 1);
    // The level is N's period, shifted down with its sign, plus the output that follows N.
    twosComplement(weights[1], grid, bits, 2);
    weights[1][bits] = 2;
    twosComplement(weights[1], bits + 1, circuit.outputs(), 1);
    return weights;
  }

  /** Returns the privacy of one step, which was proved when the plan was built. */
  public Certificate certificate() {
    return certificate;
  }

  /** Returns the largest size of either noise, in grid points. */
  public long maxMagnitude() {
    return Math.max(sum.bound(), 2 * sum.level(sum.bound()) + count.bound());
  }

  /** Returns the expected loss of the sum's noise, in the data's units. */
  public double expectedCost(Loss loss, double sensitivity) {
    Require.positive("the sensitivity", sensitivity);
    return Require.finiteCost(sum.cost(loss, sensitivity));
  }

  /**
   * Returns the root mean square of {@code a} times the sum's noise in periods plus {@code c} times
   * the count's in rows.
   */
  public double deviation(double a, double c) {
    return Math.sqrt(sum.meanSquare(a, c) + c * c * count.countCost(Loss.squared()));
  }

  /**
   * Returns a bound that the same combination keeps with this confidence, for any one {@code c}
   * from {@code least} to {@code most}. Those two must not have opposite signs.
   */
  public double halfWidth(double a, double least, double most, double confidence) {
    Require.confidence(confidence);
    if (!(least <= most && least * most >= 0)) {
      throw new IllegalArgumentException(
          "the weights of the count must rise, and not have opposite signs");
    }
    return halfWidths.get(
        List.of(a, least, most, confidence),
        () -> new HourglassTail(sum, sumLaw.steps(), count, a, least, most).halfWidth(confidence));
  }

  /** Returns the two laws, the sum's first. */
  List<StaircaseLaw> laws() {
    return List.of(sumLaw, countLaw);
  }

  private static void twosComplement(long[] weights, int from, int to, long unit) {
    for (int bit = from; bit < to; bit++) {
      weights[bit] = (bit == to - 1 ? -unit : unit) << (bit - from);
    }
  }
}
