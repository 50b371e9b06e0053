package dev.antiphon.cli.query;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.L2Vector;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose the noise. */
final class MechanismOptions {
  private enum Name {
    RING,
    ROTATED,
    DIVISIBLE
  }

  @Option(
      names = "--delta",
      paramLabel = "D",
      description = "Use Gaussian noise, with this delta beside epsilon, such as 1e-6.")
  @Nullable String delta;

  @Option(
      names = "--mechanism",
      paramLabel = "NAME",
      description =
          "ring, rotated or divisible. Default: ring, or divisible with --l1 and no --delta.")
  @Nullable String mechanism;

  @Option(
      names = "--loss",
      paramLabel = "LOSS",
      description = "The error to minimise: squared (default), absolute or power:P.")
  String loss = "squared";

  @Option(
      names = "--epsilon0",
      paramLabel = "E",
      description = "For rotated: what the staircase spends. Default: 0.99 epsilon.")
  @Nullable String epsilon0;

  @Option(
      names = "--rotation",
      paramLabel = "TREE",
      description = "For rotated: haar (default) or helmert.")
  @Nullable String rotation;

  @Option(
      names = "--calibration",
      paramLabel = "RULE",
      description = "For rotated: tight (default) or paper.")
  @Nullable String calibration;

  static Epsilon epsilon(String flag, String text) {
    return Flags.blame(flag, () -> Epsilon.of(text));
  }

  /** Builds the query a flag at a time, so that a refusal names the flag that caused it. */
  Query query(Statistic statistic, Epsilon epsilon) {
    Query.Builder query = Query.of(statistic).epsilon(epsilon).delta(delta()).loss(loss());
    Query usual =
        Flags.blame(
            statistic instanceof L2Vector && delta == null ? "--l2" : "--epsilon", query::build);
    if (!usual.loss().equals(Loss.squared())) {
      // With two users and one row, only a loss that overflows can make a forecast fail.
      Flags.blame("--loss", () -> Planner.of(2, 0, 1).forecast(usual));
    }
    Mechanism chosen = mechanism(usual.mechanism());
    boolean rotated =
        chosen instanceof Mechanism.Rotated && !(statistic instanceof L1Vector) && delta == null;
    return Flags.blame(rotated ? "--epsilon0" : "--mechanism", query.mechanism(chosen)::build);
  }

  @Nullable Delta delta() {
    String text = delta;
    return text == null ? null : Flags.blame("--delta", () -> Delta.of(text));
  }

  Loss loss() {
    return Flags.blame("--loss", () -> Loss.parse(loss));
  }

  Mechanism mechanism(Mechanism fallback) {
    Name name = Flags.choice("--mechanism", mechanism, Name.RING);
    if (name == Name.ROTATED) {
      return Mechanism.rotated(
          epsilon0 == null ? null : epsilon("--epsilon0", epsilon0),
          Flags.choice("--rotation", rotation, Rotation.HAAR),
          Flags.choice("--calibration", calibration, Calibration.TIGHT));
    }
    if (epsilon0 != null || rotation != null || calibration != null) {
      throw new IllegalArgumentException(
          "--epsilon0, --rotation and --calibration need --mechanism rotated");
    }
    if (mechanism == null) {
      return fallback;
    }
    return name == Name.RING ? Mechanism.ring() : Mechanism.divisible();
  }
}
