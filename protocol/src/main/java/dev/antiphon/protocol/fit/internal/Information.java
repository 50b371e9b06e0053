package dev.antiphon.protocol.fit.internal;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.ejml.simple.SimpleMatrix;

/**
 * The information of several rounds, pooled in the frame of the last.
 *
 * @param noise the deviation of each entry's noise in that frame
 */
record Information(Spectrum spectrum, double noise, Observation last) {
  /** Each round is weighed by its noise in the direction that is least known. */
  static Information of(List<Observation> rounds) {
    Observation last = rounds.get(rounds.size() - 1);
    SimpleMatrix frame = last.probe().frame();
    SimpleMatrix weakest = Spectrum.of(last.information().totals()).weakest();
    int size = frame.getNumRows();
    SimpleMatrix sum = new SimpleMatrix(size, size);
    double weights = 0;
    for (Observation round : rounds) {
      SimpleMatrix change = round.back().mult(frame);
      double noise =
          round.information().noise()
              * change.mult(weakest).normF()
              * change.normF()
              / Math.sqrt(size);
      sum = sum.plus(1 / (noise * noise), Spectrum.within(round.information().totals(), change));
      weights += 1 / (noise * noise);
    }
    return new Information(Spectrum.of(sum.divide(weights)), 1 / Math.sqrt(weights), last);
  }

  /** Returns about the greatest eigenvalue that noise alone would have. */
  double reach() {
    return noise * Math.sqrt(2.0 * spectrum.values().length);
  }

  /** Returns whether every direction stands so many deviations above the noise. */
  boolean isClear(double deviations) {
    return spectrum.least() > deviations * noise;
  }

  /** Returns it in the coefficients' own frame, with its eigenvalues mended. */
  SimpleMatrix matrix(DoubleUnaryOperator mended) {
    return Spectrum.within(spectrum.map(mended), last.back());
  }

  SimpleMatrix inverse(DoubleUnaryOperator mended) {
    return Spectrum.within(
        spectrum.map(value -> 1 / mended.applyAsDouble(value)), last.probe().frame().transpose());
  }

  /** Returns it with no eigenvalue below zero. */
  SimpleMatrix seen() {
    return matrix(value -> Math.max(value, 0));
  }
}
