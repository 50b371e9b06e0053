package dev.antiphon.simulator.internal.ideal;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.RotationTree;
import dev.antiphon.protocol.noise.Staircase;
import dev.antiphon.simulator.model.NoiseMechanism;
import dev.antiphon.simulator.model.Setting;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** The paper's mechanism: a staircase along the sum, and one Laplace for each other coordinate. */
public final class RotatedLaw {
  private final Setting setting;
  private final RotationTree tree;
  private final double gamma;
  private final double scale;

  public RotatedLaw(Setting setting) {
    this.setting = setting;
    tree = RotationTree.of(setting.users(), setting.rotation());
    // The paper keeps the gamma that is best for epsilon, though the staircase runs at epsilon0.
    Epsilon tunedFor =
        setting.calibration() == Calibration.PAPER ? setting.epsilon() : setting.epsilon0();
    gamma = Optima.of(tunedFor, setting.sensitivity(), setting.loss()).gamma();
    double gap = setting.epsilon().value().subtract(setting.epsilon0().value()).doubleValue();
    scale = tree.lambda(setting.calibration()) * setting.sensitivity() / gap;
  }

  NoiseMechanism.Sampler sampler(RandomGenerator random) {
    int users = setting.users();
    DoubleSupplier first =
        ScalarLaws.staircase(
            random, setting.epsilon0(), gamma, setting.sensitivity() / Math.sqrt(users));
    DoubleSupplier others = ScalarLaws.laplace(random, scale);
    double[] u = new double[users];
    return noise -> {
      u[0] = first.getAsDouble();
      for (int k = 1; k < users; k++) {
        u[k] = others.getAsDouble();
      }
      double[] z = tree.applyTranspose(u);
      double sum = 0;
      for (int user = 0; user < users; user++) {
        noise[user] = z[user];
        sum += z[user];
      }
      return sum;
    };
  }

  double cost() {
    return cost(setting.loss());
  }

  private double cost(Loss loss) {
    return Staircase.cost(setting.epsilon0(), gamma, setting.sensitivity(), loss);
  }

  /** Returns the root mean square of one user's noise. A rotation keeps the sum of the squares. */
  public double width() {
    double users = setting.users();
    return Math.sqrt((cost(Loss.squared()) / users + (users - 1) * 2 * scale * scale) / users);
  }
}
