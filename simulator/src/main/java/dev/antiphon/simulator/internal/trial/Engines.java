package dev.antiphon.simulator.internal.trial;

import static java.util.Objects.requireNonNull;

import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.simulator.internal.audit.Auditor;
import dev.antiphon.simulator.internal.audit.CheatedViews;
import dev.antiphon.simulator.internal.audit.Game;
import dev.antiphon.simulator.internal.audit.Verdict;
import dev.antiphon.simulator.internal.audit.Views;
import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.experiment.Limits;
import dev.antiphon.simulator.internal.experiment.Method;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.internal.network.Plans;
import dev.antiphon.simulator.model.Fault;
import dev.antiphon.simulator.model.NoiseMechanism;
import dev.antiphon.simulator.model.Setting;
import java.util.Map;

/** Runs a trial on the engine that it names. Safe for many threads. */
public record Engines(Catalog catalog) {
  /** Refuses a scenario that its engine could not run, without running it. */
  public void check(Scenario scenario) {
    Limits.check(scenario);
    Setting setting = scenario.setting(catalog);
    catalog.mechanism(scenario.mechanism());
    if (BuiltIn.isGaussian(scenario.mechanism())) {
      requireNonNull(Mu.of(setting.epsilon(), setting.delta()));
    }
    if (scenario.method() == Method.PROTOCOL_COST) {
      Plans.of(scenario.mechanism(), setting).requireNoiseAlone();
    }
    if (Plans.apply(scenario)) {
      Plans.of(scenario.mechanism(), setting).check(scenario.method() != Method.PROTOCOL_ROUNDS);
    }
  }

  public Findings run(TrialTask trial) {
    Scenario scenario = trial.scenario();
    Limits.check(scenario);
    Limits.within("the part", (double) trial.part(), 0, (double) (Limits.trials(scenario) - 1));
    Setting setting = scenario.setting(catalog);
    NoiseMechanism mechanism = catalog.mechanism(scenario.mechanism());
    return switch (scenario.method()) {
      case IDEAL_COST, IDEAL_DENSITY -> sample(trial, setting, mechanism);
      case IDEAL_ATTACK -> attack(trial, setting, mechanism);
      case PROTOCOL_CHEATING -> cheat(trial, setting, mechanism);
      case PROTOCOL_COST, PROTOCOL_ROUNDS -> ProtocolTrial.run(trial, setting);
    };
  }

  private static Findings sample(TrialTask trial, Setting setting, NoiseMechanism mechanism) {
    NoiseMechanism.Sampler sampler = mechanism.sampler(setting, trial.random());
    Double range = trial.scenario().range();
    Density density = range == null ? null : Density.empty(range);
    Observations seen = new Observations();
    Loss loss = setting.loss();
    double[] noise = new double[setting.users()];
    for (long left = trial.samples(); left > 0; left--) {
      double error = sampler.draw(noise);
      seen.add(Field.MEASURED_COST, loss.of(error));
      double squares = 0;
      for (double z : noise) {
        squares += z * z;
      }
      seen.add(Field.NOISE_WIDTH, squares / noise.length);
      if (density != null) {
        density.add(noise[0], noise[1], error);
      }
    }
    return density == null ? seen.findings() : seen.findings(density.counts());
  }

  private static Findings attack(TrialTask trial, Setting setting, NoiseMechanism mechanism) {
    Observations seen = new Observations();
    Game game =
        new Game(mechanism, setting, requireNonNull(trial.scenario().coalition()), 1, Fault.NONE);
    Verdict verdict =
        new Auditor(game, game.idealViews(trial.random()))
            .run(
                trial.samples(),
                0.99,
                error -> seen.add(Field.MEASURED_COST, setting.loss().of(error)));
    return withVerdict(trial, seen, verdict);
  }

  private static Findings cheat(TrialTask trial, Setting setting, NoiseMechanism mechanism) {
    Observations seen = new Observations();
    Game game = new Game(mechanism, setting, 1, 1, Fault.NONE);
    Views views =
        new CheatedViews(
            game,
            requireNonNull(trial.scenario().cheating()),
            trial.random(),
            noise -> {
              seen.add(Field.COMPLETED, noise.isPresent() ? 1 : 0);
              noise.ifPresent(
                  periods ->
                      seen.add(
                          Field.MEASURED_COST,
                          setting.loss().of((double) periods * setting.sensitivity())));
            });
    return withVerdict(
        trial, seen, new Auditor(game, views).run(trial.samples(), 0.99, error -> {}));
  }

  private static Findings withVerdict(TrialTask trial, Observations seen, Verdict verdict) {
    seen.add(Field.EPSILON_LOWER_BOUND, verdict.lowerBound());
    Findings findings = seen.findings();
    double guessed = verdict.guessed();
    Moments guesses = new Moments(2 * trial.samples(), guessed, guessed * (1 - guessed));
    return findings.merge(new Findings(Map.of(Field.GUESSED, guesses), new long[0]));
  }
}
