package dev.antiphon.simulator.internal.experiment;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.model.Setting;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One row of an experiment. A setting is null where it was not given or does not matter to the
 * mechanism, so that sweeping it makes no second row.
 *
 * @param method what its trials do
 * @param mechanism the mechanism's name
 * @param samples how many samples, rounds, or views of each input
 * @param users the number of users
 * @param epsilon the privacy that is claimed
 * @param sensitivity how far one user's value may move
 * @param loss the loss's name
 * @param collusion the bound that the mechanism is set up for
 * @param epsilon0 the privacy that the aggregate noise spends
 * @param rotation the tree
 * @param calibration the scale of the noise that cancels
 * @param coalition how many users really collude
 * @param network the protocol engine's network
 * @param range the density is counted within this distance of zero
 * @param cheating how a contributor deviates
 * @param delta what a Gaussian mechanism claims beside epsilon
 */
public record Scenario(
    Method method,
    String mechanism,
    long samples,
    int users,
    Epsilon epsilon,
    double sensitivity,
    String loss,
    @Nullable Integer collusion,
    @Nullable Epsilon epsilon0,
    @Nullable Rotation rotation,
    @Nullable Calibration calibration,
    @Nullable Integer coalition,
    @Nullable NetworkConditions network,
    @Nullable Double range,
    @Nullable Cheating cheating,
    @Nullable Delta delta) {
  public static int defaultCollusion(int users) {
    return Math.min(users - 1, 7);
  }

  public static Epsilon defaultEpsilon0(Epsilon epsilon) {
    BigDecimal most = epsilon.value().multiply(new BigDecimal("0.99"), MathContext.DECIMAL64);
    return new Epsilon(most);
  }

  public int collusionOrDefault() {
    return collusion == null ? defaultCollusion(users) : collusion;
  }

  /** Returns what a mechanism sees, with the defaults filled in and the loss looked up. */
  public Setting setting(Catalog catalog) {
    return new Resolved(this, catalog.loss(loss));
  }

  private record Resolved(Scenario scenario, Loss loss) implements Setting {
    @Override
    public int users() {
      return scenario.users;
    }

    @Override
    public int collusion() {
      return scenario.collusionOrDefault();
    }

    @Override
    public Epsilon epsilon() {
      return scenario.epsilon;
    }

    @Override
    public Delta delta() {
      return scenario.delta == null ? Setting.super.delta() : scenario.delta;
    }

    @Override
    public Epsilon epsilon0() {
      return scenario.epsilon0 == null ? defaultEpsilon0(scenario.epsilon) : scenario.epsilon0;
    }

    @Override
    public double sensitivity() {
      return scenario.sensitivity;
    }

    @Override
    public Rotation rotation() {
      return Objects.requireNonNullElse(scenario.rotation, Rotation.HAAR);
    }

    @Override
    public Calibration calibration() {
      return Objects.requireNonNullElse(scenario.calibration, Calibration.TIGHT);
    }
  }
}
