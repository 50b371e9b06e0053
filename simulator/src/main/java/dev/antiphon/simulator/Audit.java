package dev.antiphon.simulator;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.simulator.internal.audit.Auditor;
import dev.antiphon.simulator.internal.audit.Game;
import dev.antiphon.simulator.internal.audit.Verdict;
import dev.antiphon.simulator.internal.experiment.Limits;
import dev.antiphon.simulator.internal.experiment.Method;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.internal.random.Seeded;
import dev.antiphon.simulator.model.Fault;
import dev.antiphon.simulator.model.NoiseMechanism;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a lower bound on a mechanism's epsilon by attacking it. A bound above the claim proves
 * a fault, at the stated confidence. A bound under it proves nothing.
 *
 * <pre>{@code
 * Audit.of("ring", Epsilon.of(1)).users(5).coalition(4).run().lowerBound();
 * }</pre>
 *
 * <p>The setters change this audit and return it. Their values are checked when it runs.
 */
public final class Audit {
  /** It has two totals, so it is no {@link NoiseMechanism}. Its shares and masks are ring's. */
  private static final String HOURGLASS = "hourglass";

  private final NoiseMechanism mechanism;
  private final Epsilon epsilon;
  private int users = 5;
  private @Nullable Integer collusion;
  private @Nullable Integer coalition;
  private @Nullable Integer dimension;
  private @Nullable Epsilon epsilon0;
  private @Nullable Delta delta;
  private Rotation rotation = Rotation.HAAR;
  private Calibration calibration = Calibration.TIGHT;
  private Fault fault = Fault.NONE;
  private boolean protocol;
  private boolean hourglass;
  private long samples = 100_000;
  private double confidence = 0.99;
  private long seed = 1;
  private DoubleConsumer progress = done -> {};

  private Audit(NoiseMechanism mechanism, Epsilon epsilon) {
    this.mechanism = mechanism;
    this.epsilon = epsilon;
  }

  /** Starts an audit of the claim of a built-in mechanism, or of {@code hourglass}. */
  public static Audit of(String mechanism, Epsilon claim) {
    boolean hourglass = mechanism.equals(HOURGLASS);
    Audit audit = new Audit(Catalog.standard().mechanism(hourglass ? "ring" : mechanism), claim);
    audit.hourglass = hourglass;
    return audit;
  }

  /** Starts an audit of a mechanism of your own, in which a user knows only its own noise. */
  public static Audit of(NoiseMechanism mechanism, Epsilon claim) {
    return new Audit(new Catalog(List.of(mechanism), List.of()).mechanism(mechanism.name()), claim);
  }

  /** Sets the number of users: 5 by default. */
  public Audit users(int count) {
    users = count;
    return this;
  }

  /** Sets the bound that the mechanism is set up for: by default the smaller of n - 1 and 7. */
  public Audit collusion(int bound) {
    collusion = bound;
    return this;
  }

  /** Sets how many users really collude: by default the bound, and 0 for the server alone. */
  public Audit coalition(int size) {
    coalition = size;
    return this;
  }

  /** Spreads the change over so many coordinates: by default 1, or 4 for the L1 fault. */
  public Audit dimension(int coordinates) {
    dimension = coordinates;
    return this;
  }

  /** Sets up the rotated mechanism. A null {@code spent} is 0.99 epsilon. */
  public Audit rotated(@Nullable Epsilon spent, Rotation tree, Calibration rule) {
    epsilon0 = spent;
    rotation = tree;
    calibration = rule;
    return this;
  }

  /** Sets the delta of a Gaussian mechanism's claim: 1e-6 by default. */
  public Audit delta(Delta claimed) {
    delta = claimed;
    return this;
  }

  /** Plants a fault. */
  public Audit fault(Fault planted) {
    fault = planted;
    return this;
  }

  /** Takes the noise from the real state machines, whose shares and seeds the attack cannot see. */
  public Audit onProtocol() {
    protocol = true;
    return this;
  }

  /** Sets how many views of each input are counted: 100,000 by default. */
  public Audit samples(long count) {
    samples = count;
    return this;
  }

  /** Sets the confidence of the bound: 0.99 by default. */
  public Audit confidence(double level) {
    confidence = level;
    return this;
  }

  /** Sets the seed: 1 by default. */
  public Audit seed(long value) {
    seed = value;
    return this;
  }

  /** Sets who is told the share of the work that is done. */
  public Audit onProgress(DoubleConsumer listener) {
    progress = listener;
    return this;
  }

  /**
   * Runs the audit on this thread.
   *
   * @throws IllegalArgumentException before any work, if the settings do not fit together
   */
  public AuditResult run() {

    Limits.within("confidence", confidence, 0.5, 0.999_999_999);
    if (epsilon0 != null && epsilon0.value().compareTo(epsilon.value()) >= 0) {
      throw new IllegalArgumentException("epsilon0 must be below epsilon, which is " + epsilon);
    }
    if (delta != null && !BuiltIn.isGaussian(mechanism.name())) {
      throw new IllegalArgumentException(
          "only a built-in Gaussian mechanism, such as ring-gaussian, has a delta");
    }
    if (hourglass
        && (protocol || fault == Fault.L1_STAIRCASE || (dimension != null && dimension != 1))) {
      throw new IllegalArgumentException(
          "the hourglass is audited on the ideal engine, for one sum and its count");
    } else if (!hourglass && fault == Fault.INDEPENDENT_COUNT) {
      throw new IllegalArgumentException("this fault can be planted only in hourglass");
    }
    Scenario scenario = scenario(Method.IDEAL_ATTACK, samples);
    Limits.check(scenario);
    Game game =
        new Game(
            mechanism,
            scenario.setting(Catalog.standard()),
            Objects.requireNonNullElse(coalition, scenario.collusionOrDefault()),
            Objects.requireNonNullElse(dimension, fault == Fault.L1_STAIRCASE ? 4 : 1),
            fault);
    Limits.checkWork(scenario(Method.IDEAL_ATTACK, samples * game.dimension()));
    if (protocol) {
      Limits.check(scenario(Method.PROTOCOL_COST, 4 * samples * game.dimension()));
    }
    Seeded random = Seeded.of(seed, "audit");
    Auditor auditor =
        hourglass
            ? Auditor.ofHourglass(game, random)
            : new Auditor(game, protocol ? game.protocolViews(random) : game.idealViews(random));
    long total = auditor.coordinates(samples);
    long[] done = {0};
    Verdict verdict =
        auditor.run(
            samples,
            confidence,
            error -> {
              if (++done[0] % 4096 == 0) {
                progress.accept((double) done[0] / total);
              }
            });
    return new AuditResult(game, verdict, samples, confidence);
  }

  private Scenario scenario(Method method, long count) {
    return new Scenario(
        method,
        mechanism.name(),
        count,
        users,
        epsilon,
        1,
        Loss.squared().name(),
        collusion,
        epsilon0,
        rotation,
        calibration,
        coalition,
        null,
        null,
        null,
        delta);
  }
}
