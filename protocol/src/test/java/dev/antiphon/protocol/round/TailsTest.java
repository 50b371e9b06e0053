package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.law.internal.StaircaseNoise;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.noise.internal.Fit;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.translation.TranslatedQuery;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A test of fit cannot see a real plan's tails, so these rounds have a core of two periods. */
class TailsTest {
  private static final int SAMPLES = 6000;
  private static final int USERS = 3;

  private static Terms terms(World world, Mechanism mechanism, int periodBits) {
    Query query = Query.noise(SAMPLES, 1).epsilon(Epsilon.of(2)).mechanism(mechanism).build();
    Message.Proposal usual = new Round(Request.of("r", query), world.roster).terms().proposal;
    TranslatedQuery translated = TranslatedQuery.of(usual);
    return new Terms(
        new Message.Proposal(
            usual.query(), usual.participants(), 2, usual.security(), 1, 0, List.of(periodBits)),
        translated.forUser(),
        world.roster);
  }

  /** Seeded. The planted fault is a law with one contributor's tail left out. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyContributorAddsItsTail(boolean rotated) {
    World world = new World(USERS, 5);
    world.sinks = true;
    Terms terms = terms(world.startAll(), rotated ? Mechanism.rotated() : Mechanism.ring(), 1);
    new ScriptedServer(world).attempt("r", terms);
    world.runFor(1000);

    TailedPlan plan = ((StaircaseNoise) terms.plan.blocks().get(0).law()).plan();
    long[] observed = new long[13];
    for (int i = 0; i < SAMPLES; i++) {
      int sample = i;
      long sum = world.noise.values().stream().mapToLong(noise -> noise[sample]).sum();
      long noise = Math.floorDiv(sum, terms.plan.multiplier());
      observed[bin(Math.floorDiv(noise, 1L << 24))]++;
    }
    assertThat(new ChiSquareTest().chiSquareTest(periods(plan, USERS), observed))
        .isGreaterThan(Fit.ALARM);
    assertThat(new ChiSquareTest().chiSquareTest(periods(plan, USERS - 1), observed))
        .isLessThan(Fit.ALARM);
  }

  @Test
  void theCoresSizeIsInTheBindingAndNotInTheFingerprint() {
    World world = new World(USERS, 5);
    Terms small = terms(world, Mechanism.ring(), 3);
    Terms large = terms(world, Mechanism.ring(), 4);
    assertThat(small.binding()).isNotEqualTo(large.binding());
    assertThat(small.fingerprint()).isEqualTo(large.fingerprint());
  }

  private static int bin(long period) {
    return period < -6 || period >= 6 ? 12 : (int) period + 6;
  }

  /** Returns the law of the signed period, for a core that falls by about e^-2 and these tails. */
  private static double[] periods(TailedPlan plan, int tails) {
    double w = Math.scalb(plan.ratioNumerator().doubleValue(), -plan.ratioBits());
    double b = Math.exp(-plan.certificate().certifiedEpsilon());
    double[] law = new double[120];
    System.arraycopy(new double[] {b, 1, 1, b}, 0, law, 58, 4);
    for (int tail = 0; tail < tails; tail++) {
      double[] before = law;
      law =
          IntStream.range(0, before.length)
              .mapToDouble(
                  to ->
                      IntStream.iterate(to % 3, from -> from < before.length, from -> from + 3)
                          .mapToDouble(from -> before[from] * Math.pow(w, Math.abs(to - from) / 3))
                          .sum())
              .toArray();
    }
    double[] bins = new double[13];
    for (int i = 0; i < law.length; i++) {
      bins[bin(i - 60)] += law[i];
    }
    return bins;
  }
}
