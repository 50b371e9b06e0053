package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.HourglassNoise;
import dev.antiphon.protocol.law.internal.NoiseLaw;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What the reader of a part knows of its noise, on the part's own grid. This is for the pure laws,
 * under which that is also the grid of the reports.
 */
public class PartNoise {
  final NoiseLaw law;
  private final Epsilon curators;
  private final double epsilon;
  private final Map<Double, Long> halfWidths = new ConcurrentHashMap<>();

  /**
   * @param curators the epsilon of one step
   * @param shapedFor what the noise in the result spends of that
   */
  public PartNoise(NoiseLaw law, Epsilon curators, Epsilon shapedFor) {
    this.law = law;
    this.curators = curators;
    epsilon = shapedFor.doubleValue();
  }

  PartNoise(PartNoise other) {
    law = other.law;
    curators = other.curators;
    epsilon = other.epsilon;
  }

  /** Takes a part's noisy totals from the grid of the reports to its own. */
  void restore(long[] totals, int start) {}

  /** Returns what to add to a total so that its noise is symmetric about zero. */
  protected double offset() {
    return law.offset();
  }

  /** Returns the half-width of the noise: in rows for counts, otherwise in grid points. */
  long halfWidth(double confidence) {
    return halfWidths.computeIfAbsent(confidence, law::halfWidth);
  }

  double cost(Loss loss, double sensitivity) {
    return law.cost(loss, sensitivity);
  }

  double curatorCost(Loss loss, double sensitivity) {
    return law.curatorCost(curators, loss, sensitivity);
  }

  /** Returns the root mean square of the noise, in sensitivities. */
  final double deviation() {
    return Math.sqrt(cost(Loss.squared(), 1));
  }

  /**
   * Returns that of {@code a} times a sum's noise in sensitivities plus {@code c} times its
   * count's.
   */
  double deviation(double a, double c) {
    return ((HourglassNoise) law).plan().deviation(a, c);
  }

  /** Returns a half-width of the same, for any one {@code c} from {@code least} to {@code most}. */
  double halfWidth(double a, double least, double most, double confidence) {
    return ((HourglassNoise) law).plan().halfWidth(a, least, most, confidence);
  }

  /**
   * Returns Chernoff's bound on one side of a sum of the noises of counts, whose weights are at
   * most 1 and have squares that add up to {@code spread}. Each side gets half of what may fail.
   */
  double tailOfCounts(double spread, double confidence) {
    double best = Double.POSITIVE_INFINITY;
    for (int i = 1; i < 64; i++) {
      double t = epsilon * i / 64;
      double moment =
          Math.expm1(-epsilon)
              / Math.expm1(t - epsilon)
              * Math.expm1(-epsilon)
              / Math.expm1(-t - epsilon);
      best =
          Math.min(
              best,
              (spread * (Math.log(moment) + law.tailsLogMoment(t)) - Math.log((1 - confidence) / 2))
                  / t);
    }
    return best;
  }
}
