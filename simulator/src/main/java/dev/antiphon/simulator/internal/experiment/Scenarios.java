package dev.antiphon.simulator.internal.experiment;

import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.config.internal.HoconValue;
import dev.antiphon.node.config.internal.Section;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.internal.ideal.Optima;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns one combination of a sweep into a scenario, and refuses what cannot run. */
record Scenarios(Method method, Catalog catalog) {
  Scenario read(Section point, @Nullable NetworkConditions network) {
    HoconValue named = point.require("mechanisms");
    String mechanism = named.blame(() -> catalog.mechanism(named.name())).name();
    BuiltIn builtIn = BuiltIn.named(mechanism).orElse(null);
    boolean real = builtIn != null && builtIn.hasProtocol();
    if (method.runsProtocol() && !real) {
      throw named.problem(BuiltIn.noProtocol(mechanism));
    }
    boolean cheats = method == Method.PROTOCOL_CHEATING;
    if (cheats && builtIn != BuiltIn.RING) {
      throw named.problem("measure = cheating runs ring, not " + mechanism);
    }
    if (network != null && network.dropAtCommit() && method != Method.PROTOCOL_ROUNDS) {
      throw point.require("network").problem("only measure = rounds has a commit to drop out at");
    }
    int users = (int) point.require("users").whole(2, Limits.maxUsers(method));
    Epsilon epsilon = epsilon(point.require("epsilon"));
    double sensitivity = point.find("sensitivity").map(e -> e.number(1e-12, 1e12)).orElse(1.0);
    HoconValue lossEntry = point.firstOf("loss");
    Loss loss =
        lossEntry.blame(
            () -> catalog.loss(point.find("loss").map(HoconValue::name).orElse("squared")));
    lossEntry.blame(() -> Optima.of(epsilon, sensitivity, loss));

    Optional<Integer> collusion =
        point.find("collusion").map(e -> (int) e.whole(0, Limits.maxCollusion(method, users)));
    boolean jointlyMade =
        real && (method.runsProtocol() || cheats || method == Method.IDEAL_ATTACK);
    boolean needsCollusion =
        jointlyMade
            || builtIn == BuiltIn.DIVISIBLE
            || builtIn == BuiltIn.DIVISIBLE_GAUSSIAN
            || builtIn == BuiltIn.RING_GAUSSIAN;
    boolean gaussian = BuiltIn.isGaussian(mechanism);
    Optional<Delta> delta = point.find("delta").map(e -> e.blame(() -> Delta.of(e.name())));
    Optional<Epsilon> epsilon0 = epsilon0(point, epsilon);
    Optional<Rotation> rotation =
        point.find("rotation").map(e -> e.choice(List.of(Rotation.values()), Field::word));
    Optional<Calibration> calibration =
        point.find("calibration").map(e -> e.choice(List.of(Calibration.values()), Field::word));
    boolean own = builtIn == null;
    boolean rotated = builtIn == BuiltIn.ROTATED;
    return new Scenario(
        method,
        mechanism,
        point.require("samples").whole(Limits.minSamples(method), Limits.maxSamples(method)),
        users,
        epsilon,
        sensitivity,
        loss.name(),
        keep(collusion, own || gaussian, needsCollusion, () -> Scenario.defaultCollusion(users)),
        keep(epsilon0, own, rotated, () -> defaultEpsilon0(point, epsilon)),
        keep(rotation, own, rotated, () -> Rotation.HAAR),
        keep(calibration, own, rotated, () -> Calibration.TIGHT),
        method == Method.IDEAL_ATTACK ? (int) point.require("coalition").whole(0, users - 1) : null,
        network,
        method == Method.IDEAL_DENSITY ? point.require("range").number(1e-12, 1e15) : null,
        cheats ? cheating(point) : null,
        keep(delta, own, gaussian, () -> Delta.of("1e-6")));
  }

  private static Cheating cheating(Section point) {
    point.require("epsilon").number(0, Limits.MAX_CHEATING_EPSILON);
    return new Cheating(
        point
            .find("security")
            .map(e -> e.choice(List.of(Security.values()), EnumWords::of))
            .orElse(Security.PASSIVE),
        point.require("skipped").number(0, 1));
  }

  /** A mechanism of the caller's may read any setting, so it keeps all that were given. */
  private static <T> @Nullable T keep(
      Optional<T> given, boolean own, boolean needed, Supplier<T> otherwise) {
    if (needed) {
      return given.orElseGet(otherwise);
    }
    return own ? given.orElse(null) : null;
  }

  private static Epsilon epsilon(HoconValue entry) {
    return entry.blame(() -> Epsilon.of(entry.name()));
  }

  private static Epsilon defaultEpsilon0(Section point, Epsilon epsilon) {
    return below(point.require("epsilon"), epsilon, () -> Scenario.defaultEpsilon0(epsilon));
  }

  private static Optional<Epsilon> epsilon0(Section point, Epsilon epsilon) {
    HoconValue gap = point.find("epsilon-gap").orElse(null);
    if (gap == null) {
      return point.find("epsilon0").map(entry -> below(entry, epsilon, () -> epsilon(entry)));
    }
    if (point.find("epsilon0").isPresent()) {
      throw gap.problem("give epsilon0 or epsilon-gap, not both");
    }
    BigDecimal less = gap.decimal(1e-9, 30);
    return Optional.of(below(gap, epsilon, () -> new Epsilon(epsilon.value().subtract(less))));
  }

  private static Epsilon below(HoconValue entry, Epsilon epsilon, Supplier<Epsilon> source) {
    String rule = "epsilon0 must be at least 0.0001 and below epsilon, which is " + epsilon;
    Epsilon epsilon0;
    try {
      epsilon0 = source.get();
    } catch (IllegalArgumentException e) {
      throw entry.problem(rule);
    }
    if (epsilon0.value().compareTo(epsilon.value()) >= 0) {
      throw entry.problem(rule);
    }
    return epsilon0;
  }
}
