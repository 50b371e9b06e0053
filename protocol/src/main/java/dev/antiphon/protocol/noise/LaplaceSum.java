package dev.antiphon.protocol.noise;

/**
 * The law of a sum of {@code shape} discrete Laplace variables, for any real shape of 1 or more:
 * the difference of two negative binomials.
 *
 * <p>A narrow law is tabulated point by point. A wide one is read from the table of the same law on
 * coarser cells, with its variance matched, which changes a cost by about one part in 10^7.
 */
final class LaplaceSum {
  private static final double MOST_CELLS_A_DEVIATION = 2048;

  /** The table ends where the tail is under {@code exp(-150)}. */
  private static final double TABLE_REACH = 150;

  private final double tableScale;

  /** The points in one cell of the table. */
  private final double cell;

  /** The probability of each cell from zero upwards. */
  private final double[] masses;

  LaplaceSum(double shape, double scale) {
    tableScale = Math.min(scale, Math.max(1, MOST_CELLS_A_DEVIATION / Math.sqrt(2 * shape)));
    cell = Math.sqrt(variance(shape, scale) / variance(shape, tableScale));
    masses = tabulate(shape, tableScale);
  }

  static double variance(double shape, double scale) {
    double sinh = StrictMath.sinh(0.5 / scale);
    return shape / (2 * sinh * sinh);
  }

  /**
   * Returns a value that the sum exceeds with probability at most {@code exp(-exponent)}. Its
   * moment generating function is at most that of a difference of gamma variables, so Bernstein's
   * bound applies.
   */
  static double tailBound(double shape, double scale, double exponent) {
    return scale * (2 * Math.sqrt(shape * exponent) + exponent);
  }

  double cost(Loss loss, double pointSize) {
    double decay = 1 / tableScale;
    if (cell == 1) {
      FoldedLoss folded =
          FoldedLoss.ofEndless(loss, pointSize, k -> 2 * masses[k], masses.length, decay);
      return folded.atZero() + folded.at(0);
    }
    FoldedLoss folded =
        FoldedLoss.ofEndless(
            loss, cell * pointSize, k -> masses[k] + masses[k + 1], masses.length - 1, decay);
    return folded.atZero() + new Profile(folded).integral(1);
  }

  long halfWidth(double confidence) {
    double allowed = 1 - confidence;
    double beyond = 0;
    int k = masses.length - 1;
    while (k > 0 && beyond + 2 * masses[k] <= allowed) {
      beyond += 2 * masses[k--];
    }
    if (cell == 1) {
      return k;
    }
    // Cell k reaches out to k + 1/2, and so does point h to h + 1/2.
    double edge = k + 0.5 - (allowed - beyond) / (2 * masses[k]);
    return Math.max(0, (long) Math.ceil(edge * cell - 0.5));
  }

  private static double[] tabulate(double shape, double scale) {
    // The generating function gives 2 cosh(1/scale) j P(j) = (j-1+shape) P(j-1) + (j+1-shape)
    // P(j+1). The law is the solution that decays, so the recurrence is stable from the tail in.
    double[] masses = new double[(int) tailBound(shape, scale, TABLE_REACH) + 3];
    double twiceCosh = 2 * StrictMath.cosh(1 / scale);
    double ratio = 0;
    for (int j = masses.length - 1; j > 0; j--) {
      ratio = (j - 1 + shape) / (twiceCosh * j - (j + 1 - shape) * ratio);
      masses[j] = ratio;
    }
    masses[0] = 1;
    double total = 1;
    for (int j = 1; j < masses.length; j++) {
      masses[j] *= masses[j - 1];
      total += 2 * masses[j];
    }
    for (int j = 0; j < masses.length; j++) {
      masses[j] /= total;
    }
    return masses;
  }
}
