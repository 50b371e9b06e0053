package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.totals.internal.FitPoint;
import dev.antiphon.protocol.totals.internal.Grid;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * What one round asks.
 *
 * @param at the coefficients
 * @param frame the matrix that the rows' terms are multiplied by
 * @param share the round's part of the fit, of {@link FitRound#WHOLE}
 */
record Probe(
    SimpleMatrix at,
    SimpleMatrix frame,
    double scoreRadius,
    double factorRadius,
    int share,
    Division division) {
  /** The parts of a round's privacy that each line gets. The score has the rest. */
  record Division(double information, double spread, double counted, double clipped) {}

  FitRound round(PrivacyUnit unit, List<Double> cuts) {
    return new FitRound(
        share,
        new FitPoint(numbers(at), numbers(frame), scoreRadius, factorRadius, limits(unit)),
        cuts);
  }

  /** Reads the round's release, whose estimates are its totals in units of {@link Grid#PERIOD}. */
  Observation read(Result result, PrivacyUnit unit) {
    FitPoint.Limits limits = limits(unit);
    double[] totals =
        result.estimates().stream().mapToDouble(total -> total.value() * Grid.PERIOD).toArray();
    double noise = result.accuracy().expectedError() * Grid.PERIOD;
    int size = at.getNumRows();
    int counts = size + size * size;
    int spread = unit.maxRows() > 1 ? size : 1;
    double steps = limits.steps();
    return new Observation(
        this,
        frame.invert(),
        line(totals, 0, size, 1, scoreRadius / (steps * limits.step()), noise),
        line(
            totals,
            size,
            size,
            size,
            factorRadius * factorRadius / (double) limits.information(),
            noise),
        line(totals, counts, 1, 1, 1 / (double) limits.counted(), noise),
        line(totals, counts + 1, 1, 1, 1 / (double) limits.clipped(), noise),
        line(
            totals,
            counts + 2,
            spread,
            spread,
            scoreRadius * scoreRadius / (steps * steps),
            noise));
  }

  /** A line's move is the root of its part, and a replaced row moves two of them further. */
  private FitPoint.Limits limits(PrivacyUnit unit) {
    double replaced = unit.protectsPeople() ? 1 : 2;
    double score =
        1 - division.information() - division.spread() - division.counted() - division.clipped();
    int steps = (int) Math.sqrt((double) limit(division.spread()));
    return new FitPoint.Limits(
        steps,
        (int) (limit(score / (replaced * replaced)) / steps),
        limit(division.information() / replaced),
        limit(division.counted()),
        limit(division.clipped()));
  }

  private static long limit(double part) {
    return (long) (Math.sqrt(part) * Grid.PERIOD);
  }

  private static Observation.Line line(
      double[] totals, int start, int rows, int columns, double unit, double noise) {
    return new Observation.Line(
        new SimpleMatrix(
                rows, columns, true, Arrays.copyOfRange(totals, start, start + rows * columns))
            .scale(unit),
        noise * unit);
  }

  private static List<Double> numbers(SimpleMatrix matrix) {
    return Arrays.stream(matrix.getDDRM().data).limit(matrix.getNumElements()).boxed().toList();
  }
}
