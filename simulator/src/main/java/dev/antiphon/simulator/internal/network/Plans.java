package dev.antiphon.simulator.internal.network;

import dev.antiphon.protocol.plan.Forecast;
import dev.antiphon.protocol.plan.NoiseDecoder;
import dev.antiphon.protocol.plan.NoiseModel;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.ColumnNames;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.simulator.internal.experiment.Method;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.model.Setting;
import java.util.List;
import java.util.Objects;

/** What the real protocol would plan for a simulated setting. */
public final class Plans {
  /** The column of a simulated sum. */
  public static final String COLUMN = "x";

  private final Setting setting;
  private final String name;
  private final Mechanism mechanism;
  private final int users;
  private final NoiseModel model;

  private Plans(String name, Setting setting, int users) {
    this.name = name;
    this.users = users;
    this.setting = setting;
    mechanism =
        switch (name) {
          case "ring", "ring-gaussian", "ring-laplace" -> Mechanism.ring();
          case "divisible" -> Mechanism.divisible();
          case "rotated" ->
              Mechanism.rotated(setting.epsilon0(), setting.rotation(), setting.calibration());
          default -> throw new IllegalArgumentException(BuiltIn.noProtocol(name));
        };
    model = NoiseModel.of(isLaplace() ? sum() : noise(1), users, collusion());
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
    return new Plans(name, setting, setting.users());
  }

  /** Returns the plans of an attempt among so many survivors. */
  public Plans among(int survivors) {
    return new Plans(name, setting, survivors);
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
    return build(
        isLaplace()
            ? Query.l1Vector(ColumnNames.of(List.of(COLUMN)), -least())
            : Query.sum(COLUMN, Bounds.of(0, setting.sensitivity())));
  }

  /** Returns the least value of a user. The greatest is one sensitivity above it. */
  public double least() {
    return isLaplace() ? -setting.sensitivity() / 2 : 0;
  }

  /** Refuses a law that the state machines make only for a query. */
  public void requireNoiseAlone() {
    if (isLaplace()) {
      throw new IllegalArgumentException(
          "the protocol engine runs ring-laplace only with measure = rounds");
    }
  }

  /** Refuses a setting in which noise samples, or else a sum of one row a user, could wrap. */
  public void check(boolean samples) {
    Objects.requireNonNull(forecast(samples && !isLaplace() ? noise(1) : sum()));
  }

  /** Returns the exact cost of the plan. */
  public double expectedCost() {
    return forecast(sum()).accuracy().expectedCost();
  }

  /** Returns what reads the error, in the data's units, from every user's samples. */
  public NoiseDecoder decoder() {
    return NoiseDecoder.of(noise(1), users);
  }

  private boolean isLaplace() {
    return name.equals(BuiltIn.RING_LAPLACE.label());
  }

  private Forecast forecast(Query query) {
    return Planner.of(users, collusion(), users).forecast(query);
  }

  private int collusion() {
    return Math.min(setting.collusion(), users - 1);
  }

  private Query build(Query.Builder query) {
    return query
        .epsilon(setting.epsilon())
        .delta(BuiltIn.isGaussian(name) ? setting.delta() : null)
        .mechanism(mechanism)
        .loss(setting.loss())
        .build();
  }
}
