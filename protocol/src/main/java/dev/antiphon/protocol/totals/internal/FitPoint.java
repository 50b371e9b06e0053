package dev.antiphon.protocol.totals.internal;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What the server chooses for one round of a fit. Any numbers that are accepted are private: the
 * doubles only shape what a row proposes, and the {@link Limits} bound it.
 *
 * @param coefficients where the scores are taken
 * @param matrix what a row's terms are multiplied by, a row for each coefficient
 * @param scoreRadius the norm to which a score is clipped
 * @param factorRadius the same for a factor of the information
 */
public record FitPoint(
    List<Double> coefficients,
    List<Double> matrix,
    double scoreRadius,
    double factorRadius,
    Limits limits) {
  /**
   * The integer scale of each line of totals, in fine points. They divide the round's privacy.
   *
   * @param steps the norm of a score at its radius. Its square is the most that a person adds to
   *     the spread of the scores
   * @param step what one of those steps adds to the sum of the scores
   * @param information the most that the squares of a person's factors add up to
   * @param counted what a person who counts adds
   * @param clipped what a person whose score was clipped adds
   */
  public record Limits(int steps, int step, long information, long counted, long clipped) {
    public Limits {
      if (LongStream.of(
              steps, step, (long) steps * steps, (long) steps * step, information, counted, clipped)
          .anyMatch(limit -> limit < 1 || limit > Grid.PERIOD)) {
        throw new IllegalArgumentException("a scale of the fit is out of range");
      }
    }
  }

  /**
   * Refuses a number that is not finite, and brings the others into a range that is safe to
   * multiply.
   */
  public FitPoint {
    if (!Stream.of(coefficients, matrix, List.of(scoreRadius, factorRadius))
        .flatMap(List::stream)
        .allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("a fit's coefficients, matrix and radii must be finite");
    }
    coefficients = coefficients.stream().map(FitPoint::moderate).toList();
    matrix = matrix.stream().map(FitPoint::moderate).toList();
    scoreRadius = moderate(scoreRadius);
    factorRadius = moderate(factorRadius);
    if (scoreRadius <= 0 || factorRadius <= 0) {
      throw new IllegalArgumentException("a fit's radii must be positive");
    }
  }

  /** No product that a fit forms of such numbers is infinite, or subnormal and thus slow. */
  static double moderate(double value) {
    return Masks.within(value, 0x1p-60, 0x1p60);
  }
}
