package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.noise.Epsilon;

/**
 * What the noise costs and what it spends, all derived from public numbers.
 *
 * <p>Costs and errors are those of one estimate, in the data's units: of the widest column in a
 * vector; and for a mean that skips gaps, of its sum over the row count, to which the noisy count
 * adds. They leave out the users' rounding, at most half a grid point each, which intervals
 * include.
 *
 * @param loss the name of the loss
 * @param expectedCost the expected loss of this noise
 * @param optimalCost a trusted curator's: the staircase, the two-sided geometric law for counts, or
 *     Laplace under an L1 bound
 * @param expectedError the root mean square of this noise, whatever the loss
 * @param curatorError the least that the curator's could be
 * @param localError the same if each user added the curator's noise independently
 * @param sensitivity how far one replaced row can move an estimate, or all of an L1 vector
 * @param epsilonShares the number of coordinates among which epsilon is divided
 * @param epsilonShare what each of them may spend
 * @param certifiedEpsilon what the whole release provably spends, at most the query's epsilon
 * @param log2Delta the logarithm of an upper bound on the chance that this does not hold. It is
 *     {@link #PURE} where there is no such chance
 */
@JsonIgnoreProperties(value = "pure", allowGetters = true)
public record Accuracy(
    String loss,
    double expectedCost,
    double optimalCost,
    double expectedError,
    double curatorError,
    double localError,
    double sensitivity,
    int epsilonShares,
    Epsilon epsilonShare,
    double certifiedEpsilon,
    double log2Delta) {
  /** Stands for a delta of zero, whose logarithm JSON cannot hold. No other plan has this value. */
  public static final double PURE = -128;

  /** Returns whether the guarantee is pure: whether its delta is zero. */
  @JsonProperty
  public boolean pure() {
    return log2Delta == PURE;
  }
}
