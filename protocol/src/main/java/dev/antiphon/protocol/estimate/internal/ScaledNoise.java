package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.NoiseLaw;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Part;
import java.util.function.ToDoubleBiFunction;

/**
 * Gaussian noise, scaled back to a part's own grid. Counts are rounded to whole rows there, and a
 * sum that was centred gets back half a sensitivity for each row of its noisy count.
 */
final class ScaledNoise extends PartNoise {
  /** From this deviation in rows, rounding a count adds under a thousandth to any cost. */
  private static final double WIDE = 10;

  private static final int CELLS_A_ROW = 64;

  private final Part part;
  private final Epsilon epsilon;

  /** The points of the reports in one row of a count, or in one sensitivity. */
  private final double points;

  /** The deviation of the count that comes with a sum, if there is one. */
  private final double countDeviation;

  ScaledNoise(NoiseLaw law, Epsilon epsilon, Part part, long points) {
    super(law, epsilon, epsilon);
    this.part = part;
    this.epsilon = epsilon;
    this.points = (double) points;
    countDeviation =
        part.kind() == Part.Kind.SUM_AND_COUNT
            ? Math.sqrt(rounded(Loss.squared(), 2, law::cost))
            : 0;
  }

  @Override
  void restore(long[] totals, int start) {
    long offset = (long) law.offset();
    for (int i = start; i < start + part.dimension(); i++) {
      double units = (double) (totals[i] + offset) / points;
      if (part.kind() == Part.Kind.COUNT) {
        totals[i] = Part.ROW_POINTS * Math.round(units);
      } else if (part.kind() == Part.Kind.SUM_AND_COUNT && (i - start) % 2 == 1) {
        long rows = Math.round(2 * units);
        totals[i - 1] += rows * (Grid.POINTS / 2);
        totals[i] = Part.ROW_POINTS * rows;
      } else {
        totals[i] = Math.round(units * Grid.POINTS);
      }
    }
  }

  @Override
  protected double offset() {
    return 0;
  }

  @Override
  long halfWidth(double confidence) {
    double units =
        part.kind() == Part.Kind.SUM_AND_COUNT ? halfWidth(1, 0, 0, confidence) : reach(confidence);
    return part.kind() == Part.Kind.COUNT
        ? Math.round(units)
        : (long) Math.ceil(units * Grid.POINTS) + 1;
  }

  @Override
  double cost(Loss loss, double sensitivity) {
    return cost(loss, sensitivity, law::cost);
  }

  @Override
  double curatorCost(Loss loss, double sensitivity) {
    return cost(loss, sensitivity, (own, size) -> law.curatorCost(epsilon, own, size));
  }

  /** The centred sum and the count's half have independent noises of one size. */
  @Override
  double deviation(double a, double c) {
    return Math.hypot(a * unroundedDeviation(), (a / 2 + c) * countDeviation);
  }

  @Override
  double halfWidth(double a, double least, double most, double confidence) {
    double weight = Math.max(Math.abs(a / 2 + least), Math.abs(a / 2 + most));
    return reach(confidence) * Math.hypot(a, 2 * weight) + weight / 2;
  }

  /** Rounding adds at most half a row to the parameter of a sub-Gaussian variable. */
  @Override
  double tailOfCounts(double spread, double confidence) {
    return (unroundedDeviation() + 0.5) * Math.sqrt(-2 * spread * Math.log((1 - confidence) / 2));
  }

  private double cost(Loss loss, double sensitivity, ToDoubleBiFunction<Loss, Double> cost) {
    if (part.kind() == Part.Kind.COUNT) {
      return rounded(loss, 1, cost);
    }
    double size =
        part.kind() == Part.Kind.SUM_AND_COUNT
            ? sensitivity * deviation(1, 0) / unroundedDeviation()
            : sensitivity;
    return cost.applyAsDouble(loss, size * Grid.POINTS / points);
  }

  /** Returns the cost of the noise of a count whose unit is so many rows. */
  private double rounded(Loss loss, double rows, ToDoubleBiFunction<Loss, Double> cost) {
    double size = rows * Grid.POINTS / points;
    double deviation = Math.sqrt(cost.applyAsDouble(Loss.squared(), size));
    if (deviation >= WIDE) {
      return cost.applyAsDouble(loss, size);
    }
    double sum = 0;
    for (long whole = -(long) (WIDE * deviation) - 1; whole <= WIDE * deviation + 1; whole++) {
      double mass = 0;
      for (int cell = 0; cell < CELLS_A_ROW; cell++) {
        double x = ((double) whole - 0.5 + (cell + 0.5) / CELLS_A_ROW) / deviation;
        mass += Math.exp(-x * x / 2);
      }
      sum += loss.of((double) whole) * mass;
    }
    return sum / (CELLS_A_ROW * deviation * Math.sqrt(2 * Math.PI));
  }

  private double unroundedDeviation() {
    return Math.sqrt(law.cost(Loss.squared(), Grid.POINTS / points));
  }

  /** Returns the half-width before any rounding, in units. */
  private double reach(double confidence) {
    return (double) super.halfWidth(confidence) / points;
  }
}
