package dev.antiphon.simulator.internal.network;

import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.plan.Forecast;
import dev.antiphon.protocol.plan.NoiseModel;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.simulator.internal.experiment.Method;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.model.Setting;
import java.util.Objects;

/** What the real protocol would plan for a simulated setting. */
public final class Plans {
  /** The column of a simulated sum. */
  public static final String COLUMN = "x";

  private final Setting setting;
  private final Mechanism mechanism;
  private final int users;
  private final NoiseModel model;

  private Plans(Mechanism mechanism, Setting setting, int users) {
    this.users = users;
    this.setting = setting;
    this.mechanism = mechanism;
    model = NoiseModel.of(noise(1), users, collusion());
  }

  /** Returns whether a scenario's noise comes from these plans, and not from an ideal law. */
  public static boolean apply(Scenario scenario) {
    return scenario.method().runsProtocol()
        || (scenario.method() == Method.IDEAL_ATTACK && exist(scenario.mechanism()));
  }

  public static boolean exist(String mechanism) {
    return BuiltIn.named(mechanism).filter(BuiltIn::hasProtocol).isPresent();
  }

  public static Plans of(String name, Setting setting) {
    return new Plans(
        switch (name) {
          case "ring" -> Mechanism.ring();
          case "divisible" -> Mechanism.divisible();
          case "rotated" ->
              Mechanism.rotated(setting.epsilon0(), setting.rotation(), setting.calibration());
          default ->
              throw new IllegalArgumentException(
                  "the protocol engine runs ring, rotated and divisible, not " + name);
        },
        setting,
        setting.users());
  }

  /** Returns the plans of an attempt among so many survivors. */
  public Plans among(int survivors) {
    return new Plans(mechanism, setting, survivors);
  }

  public Setting setting() {
    return setting;
  }

  public NoiseModel model() {
    return model;
  }

  public Query noise(int samples) {
    return build(Query.noise(samples, setting.sensitivity()));
  }

  public Query sum() {
    return build(Query.sum(COLUMN, Bounds.of(0, setting.sensitivity())));
  }

  /** Refuses a setting in which noise samples, or else a sum of one row a user, could wrap. */
  public void check(boolean samples) {
    Objects.requireNonNull(forecast(samples ? noise(1) : sum()));
  }

  /** Returns the exact cost of the plan. */
  public double expectedCost() {
    return forecast(sum()).accuracy().expectedCost();
  }

  /** Returns the error, in the data's units, that a sum of every user's noise makes. */
  public double error(long sumOfNoise) {
    // The joint noise is symmetric about -1/2.
    double centre = model.joint().isPresent() ? 0.5 : 0;
    double points = Math.floorDiv(sumOfNoise, model.multiplier()) + centre;
    return points * Math.scalb(setting.sensitivity(), -NoisePlan.GRID_BITS);
  }

  private Forecast forecast(Query query) {
    return Planner.of(users, collusion(), users).forecast(query);
  }

  private int collusion() {
    return Math.min(setting.collusion(), users - 1);
  }

  private Query build(Query.Builder query) {
    return query.epsilon(setting.epsilon()).mechanism(mechanism).loss(setting.loss()).build();
  }
}
