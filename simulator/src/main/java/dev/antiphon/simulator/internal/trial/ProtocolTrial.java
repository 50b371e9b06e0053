package dev.antiphon.simulator.internal.trial;

import static java.util.Objects.requireNonNull;

import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.plan.NoiseDecoder;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Release;
import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.experiment.Method;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.network.Plans;
import dev.antiphon.simulator.internal.network.SimulatedRound;
import dev.antiphon.simulator.internal.network.VirtualNetwork;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.Setting;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Runs one round of the real protocol and writes down how it went. */
final class ProtocolTrial {
  private ProtocolTrial() {}

  static Findings run(TrialTask trial, Setting setting) {
    Scenario scenario = trial.scenario();
    Plans plans = Plans.of(scenario.mechanism(), setting);
    Seeded random = trial.random();
    double[] values = new double[setting.users()];
    Arrays.setAll(values, user -> plans.least() + random.nextDouble() * setting.sensitivity());
    int samples = (int) trial.samples();
    Query query = scenario.method() == Method.PROTOCOL_ROUNDS ? plans.sum() : plans.noise(samples);
    SimulatedRound round =
        new SimulatedRound(
            query, setting.collusion(), values, requireNonNull(scenario.network()), random);

    Observations seen = new Observations();
    Outcome outcome = round.outcome();
    boolean waiting = outcome instanceof Outcome.Waiting;
    boolean failed = outcome instanceof Outcome.Failed;
    seen.add(Field.COMPLETED, waiting || failed ? 0 : 1);
    seen.add(Field.WAITING, waiting ? 1 : 0);
    seen.add(Field.FAILED, failed ? 1 : 0);
    if (waiting || failed) {
      return seen.findings();
    }
    VirtualNetwork network = round.network();
    seen.add(Field.BYTES, (double) network.bytes());
    seen.add(Field.MESSAGES, (double) network.packets());
    seen.add(Field.ROUNDS, network.depthAtServer());
    seen.add(Field.SECONDS, network.millis() / 1000);
    if (outcome instanceof Outcome.Released released) {
      observe(released.release(), round, values, setting.loss(), seen);
    } else if (outcome instanceof Outcome.NoiseMade made) {
      observe(round.indicesOf(made.participants()), round, plans, samples, seen);
      seen.add(Field.ATTEMPTS, made.attempts());
    }
    return seen.findings();
  }

  private static void observe(
      Release release, SimulatedRound round, double[] values, Loss loss, Observations seen) {
    int[] present = round.indicesOf(release.participants());
    double estimate = release.result().estimate().value();
    double truth = IntStream.of(present).mapToDouble(user -> values[user]).sum();
    seen.add(Field.MEASURED_COST, loss.of(estimate - truth));
    seen.add(Field.COST_WITH_ABSENT, loss.of(estimate - DoubleStream.of(values).sum()));
    seen.add(Field.EXPECTED_COST, release.result().accuracy().expectedCost());
    seen.add(Field.PARTICIPANTS, present.length);
    seen.add(Field.ATTEMPTS, release.attempts());
  }

  private static void observe(
      int[] present, SimulatedRound round, Plans invited, int samples, Observations seen) {
    Plans plans = invited.among(present.length);
    long[][] noise = IntStream.of(present).mapToObj(round::noiseOf).toArray(long[][]::new);
    NoiseDecoder decoder = plans.decoder();
    for (int sample = 0; sample < samples; sample++) {
      seen.add(Field.MEASURED_COST, plans.setting().loss().of(decoder.sum(noise, sample)));
    }
    seen.add(Field.EXPECTED_COST, plans.expectedCost());
    seen.add(Field.PARTICIPANTS, present.length);
  }
}
