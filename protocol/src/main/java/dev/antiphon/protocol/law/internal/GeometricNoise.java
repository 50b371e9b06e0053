package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.totals.internal.Part;

/**
 * The two-sided geometric law, which is the optimum for whole numbers: a staircase of two points a
 * row, rounded.
 */
public final class GeometricNoise extends StaircaseNoise {
  /** Beyond this many multiples of 1/epsilon the law has less than e^-200 of its mass. */
  private static final double TAIL = 200;

  GeometricNoise(Epsilon epsilon, int periodBits, int contributors) {
    super(NoisePlan.of(epsilon, 1, 1), periodBits, contributors);
  }

  @Override
  public String name() {
    return "geometric";
  }

  @Override
  public long halfWidth(double confidence) {
    return super.halfWidth(confidence) / Part.ROW_POINTS;
  }

  @Override
  public double cost(Loss loss, double sensitivity) {
    return plan().expectedCountCost(loss);
  }

  @Override
  public double curatorCost(Epsilon share, Loss loss, double sensitivity) {
    double epsilon = share.doubleValue();
    double ratio = Math.exp(-epsilon);
    double mass = Math.tanh(epsilon / 2);
    double cost = mass * loss.of(0);
    for (int k = 1; k <= TAIL / epsilon; k++) {
      mass *= ratio;
      cost += mass * (loss.of(k) + loss.of(-k));
    }
    return cost;
  }
}
