package dev.antiphon.simulator.internal.trial;

/**
 * Histograms of the first two users' noise and of the error in the sum, over {@code [-range,
 * range)}. The cells of the square come first, row by row, and then those of the sum.
 *
 * @param range half the side of the square
 * @param counts the cells
 */
public record Density(double range, long[] counts) {
  /** The cells along each side. */
  public static final int BINS = 120;

  static Density empty(double range) {
    return new Density(range, new long[BINS * BINS + BINS]);
  }

  void add(double first, double second, double sum) {
    if (covers(first) && covers(second)) {
      counts[cell(second) * BINS + cell(first)]++;
    }
    if (covers(sum)) {
      counts[BINS * BINS + cell(sum)]++;
    }
  }

  public double centre(int cell) {
    return range * (2 * cell + 1 - BINS) / BINS;
  }

  /** Returns the density in a cell of the square, given how many samples were drawn. */
  public double joint(int first, int second, long samples) {
    return counts[second * BINS + first] / (samples * width() * width());
  }

  /** Returns the density of the sum in a cell. */
  public double ofSum(int cell, long samples) {
    return counts[BINS * BINS + cell] / (samples * width());
  }

  private double width() {
    return 2 * range / BINS;
  }

  private boolean covers(double value) {
    return value >= -range && value < range;
  }

  private int cell(double value) {
    return Math.min(BINS - 1, (int) ((value + range) / width()));
  }
}
