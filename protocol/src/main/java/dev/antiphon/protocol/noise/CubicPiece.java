package dev.antiphon.protocol.noise;

import java.util.function.DoubleUnaryOperator;

/**
 * A nondecreasing function on one interval, as the cubic through its four Lobatto nodes.
 *
 * <p>The nodes include both ends, so no jump goes unseen. The misfit is a sum of absolute residuals
 * at irrational points, so that evenly spaced jumps cannot cancel or pass for a line, as they do in
 * the error estimates of the usual quadrature rules.
 */
final class CubicPiece {
  private static final double INNER = 1 / Math.sqrt(5);
  private static final double[] PROBES = {-Math.sqrt(2.0 / 3), 1 / (4 * Math.PI), Math.sqrt(0.6)};

  final double from;
  final double to;

  /** An estimate of the integral of the distance between the function and the cubic. */
  final double misfit;

  /** A lower bound on the function's integral from 0 to {@link #from}. */
  final double before;

  private final double first;
  private final double second;
  private final double third;
  private final double last;

  CubicPiece(
      DoubleUnaryOperator f, double from, double to, double first, double last, double before) {
    this.from = from;
    this.to = to;
    this.first = first;
    this.last = last;
    this.before = before;
    second = f.applyAsDouble(point(-INNER));
    third = f.applyAsDouble(point(INNER));
    double residuals = 0;
    for (double probe : PROBES) {
      residuals += Math.abs(f.applyAsDouble(point(probe)) - cubic(probe));
    }
    // Between two neighbouring doubles there is nothing more to learn.
    misfit = Math.nextUp(from) < to ? residuals / PROBES.length * (to - from) : 0;
  }

  CubicPiece[] halves(DoubleUnaryOperator f) {
    double middle = point(0);
    double value = f.applyAsDouble(middle);
    CubicPiece left = new CubicPiece(f, from, middle, first, value, before);
    return new CubicPiece[] {left, new CubicPiece(f, middle, to, value, last, left.through())};
  }

  /** Returns a lower bound on the function's integral from 0 to {@link #to}. */
  double through() {
    return before + (to - from) * ((first + third) * (1 - INNER) / 2 + second * INNER);
  }

  double at(double x) {
    return x == from ? first : cubic(2 * (x - from) / (to - from) - 1);
  }

  /** Returns the cubic's mean under any symmetric law with this centre and standard deviation. */
  double mean(double centre, double deviation) {
    return (at(centre - deviation) + at(centre + deviation)) / 2;
  }

  /** Returns the integral from the piece's start. */
  double integral(double end) {
    double width = end - from;
    return width * mean(from + width / 2, width / Math.sqrt(12));
  }

  private double point(double t) {
    return from + (to - from) * (1 + t) / 2;
  }

  private double cubic(double t) {
    double outer = (last + first + (last - first) * t) * (5 * t * t - 1) / 8;
    double inner = (third + second + (third - second) * t / INNER) * 5 * (1 - t * t) / 8;
    return outer + inner;
  }
}
