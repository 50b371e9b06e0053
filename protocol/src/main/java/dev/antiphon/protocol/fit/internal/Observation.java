package dev.antiphon.protocol.fit.internal;

import org.ejml.simple.SimpleMatrix;

/**
 * What one round found. Its lines are in the probe's frame, where their noise is round.
 *
 * @param back the inverse of that frame
 */
record Observation(
    Probe probe,
    SimpleMatrix back,
    Line score,
    Line information,
    Line counted,
    Line clipped,
    Line spread) {
  /** Noisy totals, and the deviation of each one's noise. */
  record Line(SimpleMatrix totals, double noise) {
    double value() {
      return totals.get(0);
    }
  }

  /** Returns the score in the coefficients' own frame, as the next two do their matrices. */
  SimpleMatrix ownScore() {
    return back.transpose().mult(score.totals());
  }

  SimpleMatrix scoreNoise() {
    return back.transpose().mult(back).scale(score.noise() * score.noise());
  }

  SimpleMatrix ownInformation() {
    return Spectrum.within(information.totals(), back);
  }

  /** Returns where one step of Newton's method leads from its coefficients. */
  SimpleMatrix oneStep(SimpleMatrix inverse) {
    return probe.at().plus(inverse.mult(ownScore()));
  }
}
