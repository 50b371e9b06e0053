package dev.antiphon.protocol.noise;

/** A caller's loss, with checks of its contract at the points where it is evaluated. */
final class CheckedLoss {
  /** Rounding inside the caller's function is not a fault. */
  private static final double SLACK = 1e-9;

  private static final double LADDER_RATIO = 1.03;

  private final Loss loss;
  private final double atZero;

  CheckedLoss(Loss loss) {
    this.loss = loss;
    atZero = loss.of(0);
    if (!Double.isFinite(atZero)) {
      throw new IllegalArgumentException("the loss must be finite, but gives " + atZero + " at 0");
    }
  }

  double atZero() {
    return atZero;
  }

  /** Returns how much more an error costs than none. This may be infinite. */
  double excess(double error) {
    double value = loss.of(error);
    if (Double.isNaN(value)) {
      throw new IllegalArgumentException("the loss gives NaN at " + error);
    }
    return value - atZero;
  }

  /** Checks that the loss is even and does not fall, on a fine ladder of errors. */
  void inspect(double least, double greatest) {
    double previous = 0;
    for (double x = Math.max(least, Double.MIN_NORMAL); x < greatest; x *= LADDER_RATIO) {
      double value = excess(x);
      double mirror = excess(-x);
      if (isBelow(value, mirror) || isBelow(mirror, value)) {
        throw new IllegalArgumentException(
            "the loss must be even, but differs at " + x + " and " + -x);
      }
      requireRising(previous, value, x);
      previous = value;
    }
  }

  void requireRising(double previous, double value, double error) {
    if (isBelow(value, previous)) {
      throw new IllegalArgumentException(
          "the loss must not decrease as the error grows, but does before " + error);
    }
  }

  private boolean isBelow(double value, double other) {
    return value < other
        && other - value > SLACK * (Math.min(Math.abs(value), Math.abs(other)) + Math.abs(atZero));
  }
}
