package dev.antiphon.protocol.fit.internal;

import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * The end of {@link Newton}'s method, with every term still scaled.
 *
 * @param sampling the covariance of an exact fit over new samples
 * @param noise the covariance that the noise adds
 * @param rounds the finishing rounds
 */
record Solution(
    SimpleMatrix estimate,
    SimpleMatrix sampling,
    SimpleMatrix noise,
    double dispersion,
    Information information,
    List<Observation> rounds) {
  double clipped() {
    return rounds.stream().mapToDouble(round -> round.clipped().value()).average().orElseThrow();
  }

  double clippedNoise() {
    return rounds.get(0).clipped().noise() / Math.sqrt(rounds.size());
  }
}
