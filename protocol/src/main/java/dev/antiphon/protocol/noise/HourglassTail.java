package dev.antiphon.protocol.noise;

import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;

/**
 * An upper bound on the tail of {@code a N + c (level + L)}. It cuts the law of {@code N} into
 * slices, takes the worst value in each, and adds up the exact tails of {@code L} beyond them.
 */
final class HourglassTail {
  private static final int EVEN_SLICES = 256;

  /** The last even slice is halved this often. */
  private static final int FAR_SLICES = 24;

  private final Magnitude count;
  private final double weakest;
  private final double strongest;
  private final double[] masses = new double[EVEN_SLICES + FAR_SLICES];

  /** The most that {@code a N + c level} can be in each slice: of positive N, and of negative N. */
  private final double[][] worst = new double[2][masses.length];

  HourglassTail(
      Magnitude sum,
      long period,
      LongUnaryOperator levels,
      Magnitude count,
      double a,
      double least,
      double most) {
    this.count = count;
    weakest = Math.min(Math.abs(least), Math.abs(most));
    strongest = Math.max(Math.abs(least), Math.abs(most));
    long from = 0;
    for (int i = 0; i < masses.length; i++) {
      double beyond =
          i < EVEN_SLICES - 1
              ? 1 - (i + 1.0) / EVEN_SLICES
              : Math.scalb(1.0 / EVEN_SLICES, EVEN_SLICES - 2 - i);
      long to = i == masses.length - 1 ? sum.bound() : Math.max(from, sum.quantile(1 - beyond));
      masses[i] = (sum.atLeast(from) - sum.atLeast(to)) / 2;
      long last = Math.max(from, to - 1);
      for (int side = 0; side < 2; side++) {
        double sign = 1 - 2 * side;
        double place = Math.max(sign * a * (from + 0.5), sign * a * (last + 0.5)) / period;
        double level = Double.NEGATIVE_INFINITY;
        for (double c : new double[] {sign * least, sign * most}) {
          level =
              Math.max(level, Math.max(c * levels.applyAsLong(from), c * levels.applyAsLong(last)));
        }
        worst[side][i] = place + level;
      }
      from = to;
    }
  }

  double halfWidth(double confidence) {
    double tooSmall = 0;
    double enough =
        Stream.of(worst).flatMapToDouble(Arrays::stream).reduce(0, Math::max)
            + strongest * count.bound();
    for (int i = 0; i < 48; i++) {
      double middle = (tooSmall + enough) / 2;
      if (2 * above(middle) <= 1 - confidence) {
        enough = middle;
      } else {
        tooSmall = middle;
      }
    }
    return enough;
  }

  private double above(double value) {
    double chance = 0;
    for (double[] side : worst) {
      for (int i = 0; i < masses.length; i++) {
        double room = value - side[i];
        // Whole rows of L: its level is at least m where its magnitude is at least 2m - 1.
        double rows = Math.floor(room / (room >= 0 ? strongest : weakest)) + 1;
        double size = Math.min((double) count.bound(), room >= 0 ? rows : 1 - rows);
        double far = Double.isNaN(size) ? 0 : count.atLeast(2 * (long) size - 1) / 2;
        chance += masses[i] * (room >= 0 ? far : 1 - far);
      }
    }
    return chance;
  }
}
