package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.CircuitBuilder;
import dev.antiphon.protocol.mpc.Wire;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * Noise for a sum and a count together, for one epsilon: the hourglass of Kulesza, Suresh and Wang.
 * A step moves the sum by 0 to one period, and the count by one row the same way. Immutable and
 * thread-safe.
 *
 * <p>The sum gets a staircase {@code N}. Its <em>level</em> is the number of drops between it and
 * zero, with its sign. The count, on a grid of two points a row, gets twice that level plus {@code
 * L}, a count's own staircase. A step that changes the level by one leaves {@code L} alone, and
 * costs what the staircase does. Any other step changes the level by 0, or by 2 from the low stair
 * of period 0 to its mirror image; so it moves {@code L} by one period, and {@code N} between
 * places that differ only by the rounding of the coins. {@code L} is flatter by that much, and the
 * certificate checks both cases exactly.
 */
public final class HourglassPlan {
  /** The count pays for the sum's least precise coin, and the two tails share delta. */
  static final LawBuilder PRECISE = new LawBuilder(14, 130, 14);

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
    certificate = certify(sumLaw, countLaw, epsilon);
    sum = new Magnitude(sumLaw, epsilon);
    count = new Magnitude(countLaw, epsilon);
    circuit = sampler(sumLaw, countLaw);
  }

  /**
   * Returns the plan whose staircase has a high stair of this many grid points, which must end
   * before its period does.
   */
  public static HourglassPlan of(Epsilon epsilon, int gridBits, long narrowSteps) {
    Require.gridBits(gridBits);
    if (narrowSteps < 1 || narrowSteps >= 1L << gridBits) {
      throw new IllegalArgumentException(
          "the narrow part must have from 1 to "
              + ((1L << gridBits) - 1)
              + " points, not "
              + narrowSteps);
    }
    return MEMO.get(
        List.of(epsilon.value(), gridBits, narrowSteps),
        () -> {
          StaircaseLaw sum = PRECISE.plan(epsilon, gridBits, narrowSteps);
          return new HourglassPlan(epsilon, sum, PRECISE.plan(epsilon, unevenness(sum), 1, 1));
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
    return Math.max(sum.bound(), 2 * level(sum.bound()) + count.bound());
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
    return Math.sqrt(meanSquare(a, c) + c * c * count.countCost(Loss.squared()));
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
        () ->
            new HourglassTail(sum, sumLaw.periodPoints(), this::level, count, a, least, most)
                .halfWidth(confidence));
  }

  /** Returns the two laws, the sum's first. */
  List<StaircaseLaw> laws() {
    return List.of(sumLaw, countLaw);
  }

  private static Certificate certify(StaircaseLaw sum, StaircaseLaw count, Epsilon epsilon) {
    Fraction newLevel = Certificate.leastRatio(sum);
    Fraction sameLevel = Certificate.leastRatio(count).over(unevenness(sum));
    return Certificate.check(
        sameLevel.isBelow(newLevel) ? sameLevel : newLevel,
        sum.lastPeriodMass().plus(count.lastPeriodMass()),
        epsilon);
  }

  /**
   * Returns the largest ratio of two probabilities in one level: a low stair, and the next high
   * one.
   */
  private static Fraction unevenness(StaircaseLaw law) {
    Fraction low = law.lowOverHigh();
    Fraction most = Fraction.ONE;
    for (Fraction ratio : law.periodRatios()) {
      Fraction uneven = ratio.isBelow(low) ? low.over(ratio) : ratio.over(low);
      most = most.isBelow(uneven) ? uneven : most;
    }
    return most;
  }

  /**
   * The outputs are {@code N}, whether it is on a low stair XOR its sign, and {@code L}. Peers of
   * other releases evaluate this circuit too, so even the order of its gates must not change.
   */
  private static Circuit sampler(StaircaseLaw sum, StaircaseLaw count) {
    CircuitBuilder builder = new CircuitBuilder();
    StaircaseCircuit.Sample noise = StaircaseCircuit.sample(builder, sum);
    List<Wire> outputs = new ArrayList<>(noise.twosComplement());
    Wire high = builder.lessThan(noise.place(), BigInteger.valueOf(sum.narrowPoints()));
    outputs.add(builder.xor(builder.not(high), noise.sign()));
    outputs.addAll(StaircaseCircuit.sample(builder, count).twosComplement());
    return builder.build(outputs);
  }

  /** Returns the level of a magnitude of {@code N}: its period, and one more on a low stair. */
  private long level(long magnitude) {
    return (magnitude >> sumLaw.gridBits())
        + ((magnitude & (sumLaw.periodPoints() - 1)) < sumLaw.narrowPoints() ? 0 : 1);
  }

  /**
   * Returns the mean square of {@code a} times {@code N + 1/2} in periods plus {@code c} times its
   * level, for a fine grid.
   */
  private double meanSquare(double a, double c) {
    double gamma = sumLaw.gamma().doubleValue();
    double wide = sumLaw.wide().doubleValue();
    double period = sum.periodMoment(Loss.absolute());
    double periodSquare = sum.periodMoment(Loss.squared());
    double low = wide * (1 - gamma);
    double rest = a * (wide + (1 - wide) * gamma) / 2 + c * low;
    double restSquare =
        a * a * (wide + (1 - wide) * gamma * gamma) / 3 + a * c * low * (1 + gamma) + c * c * low;
    return (a + c) * (a + c) * periodSquare + 2 * (a + c) * period * rest + restSquare;
  }

  private static void twosComplement(long[] weights, int from, int to, long unit) {
    for (int bit = from; bit < to; bit++) {
      weights[bit] = (bit == to - 1 ? -unit : unit) << (bit - from);
    }
  }
}
