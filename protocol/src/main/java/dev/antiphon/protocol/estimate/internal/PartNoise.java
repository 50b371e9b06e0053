package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.NoiseLaw;
import dev.antiphon.protocol.noise.Loss;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What the reader of a part knows of its noise. */
public class PartNoise {
  private final NoiseLaw law;
  private final double epsilon;
  private final Map<Double, Long> halfWidths = new ConcurrentHashMap<>();

  /** {@code epsilon} is that of one step, for which the noise is shaped. */
  public PartNoise(NoiseLaw law, double epsilon) {
    this.law = law;
    this.epsilon = epsilon;
  }

  NoiseLaw law() {
    return law;
  }

  /** Returns what to add to a total so that its noise is symmetric about zero. */
  protected double offset() {
    return law.offset();
  }

  double epsilon() {
    return epsilon;
  }

  /** Returns the half-width of the noise: in rows for counts, otherwise in grid points. */
  long halfWidth(double confidence) {
    return halfWidths.computeIfAbsent(confidence, law::halfWidth);
  }

  /** Returns the root mean square of the noise, in sensitivities. */
  double deviation() {
    return Math.sqrt(law.cost(Loss.squared(), 1));
  }
}
