package dev.antiphon.protocol.noise;

/** The checks of arguments that the plans share. */
final class Require {
  /** With the 20 period bits of the smallest epsilon and a sign, N still fits in a long. */
  private static final int MAX_GRID_BITS = 40;

  private Require() {}

  static void positive(String name, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(name + " must be positive and finite, not " + value);
    }
  }

  static void confidence(double confidence) {
    if (!(confidence > 0 && confidence < 1)) {
      throw new IllegalArgumentException(
          "the confidence must be above 0 and below 1, not " + confidence);
    }
  }

  static void gridBits(int gridBits) {
    if (gridBits < 1 || gridBits > MAX_GRID_BITS) {
      throw new IllegalArgumentException(
          "the grid must have from 1 to " + MAX_GRID_BITS + " bits, not " + gridBits);
    }
  }

  static void users(int users) {
    if (users < 2) {
      throw new IllegalArgumentException("there must be at least 2 users, not " + users);
    }
  }

  static double finiteCost(double cost) {
    if (!Double.isFinite(cost)) {
      throw costOverflows();
    }
    return cost;
  }

  static IllegalArgumentException costOverflows() {
    return new IllegalArgumentException(
        "the loss grows too fast for its expected value to be computed at this epsilon and"
            + " sensitivity");
  }
}
