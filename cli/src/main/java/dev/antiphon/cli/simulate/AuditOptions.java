package dev.antiphon.cli.simulate;

import dev.antiphon.cli.query.Flags;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Rotation;
import dev.antiphon.simulator.Audit;
import dev.antiphon.simulator.model.Fault;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what is audited, and how. */
final class AuditOptions {
  /** What makes the views. */
  enum Engine {
    IDEAL,
    PROTOCOL
  }

  @Option(
      names = "--mechanism",
      paramLabel = "NAME",
      description = "Any of the simulator's mechanisms, or hourglass. Default: ring.")
  String mechanism = "ring";

  @Option(names = "--epsilon", paramLabel = "E", description = "The claim. Default: 1.")
  String epsilon = "1";

  @Option(
      names = "--delta",
      paramLabel = "D",
      description = "The claim of a Gaussian mechanism, such as ring-gaussian. Default: 1e-6.")
  @Nullable String delta;

  @Option(names = "--users", paramLabel = "N", description = "How many users. Default: 5.")
  int users = 5;

  @Option(
      names = "--collusion",
      paramLabel = "T",
      description =
          "The bound that the mechanism is set up for. Default: the smaller of N-1 and 7.")
  @Nullable Integer collusion;

  @Option(
      names = "--coalition",
      paramLabel = "K",
      description = "How many users really collude; 0 is the server's own view. Default: T.")
  @Nullable Integer coalition;

  @Option(
      names = "--fault",
      paramLabel = "NAME",
      description =
          "Plant half-scale, known-aggregate, l1-staircase or independent-count. Default: none.")
  String fault = "none";

  @Option(
      names = "--dimension",
      paramLabel = "D",
      description = "Spread the change over D coordinates. Default: 1, or 4 for l1-staircase.")
  @Nullable Integer dimension;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      description = "What makes the views: ideal (default) or protocol.")
  String engine = "ideal";

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "How many views of each input are counted. Default: 100000.")
  long samples = 100_000;

  @Option(names = "--confidence", paramLabel = "P", description = "Of the bound. Default: 0.99.")
  double confidence = 0.99;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Option(names = "--epsilon0", paramLabel = "E", description = "For rotated, as in sum.")
  @Nullable String epsilon0;

  @Option(names = "--rotation", paramLabel = "TREE", description = "For rotated, as in sum.")
  @Nullable String rotation;

  @Option(names = "--calibration", paramLabel = "RULE", description = "For rotated, as in sum.")
  @Nullable String calibration;

  Epsilon claim() {
    return Flags.blame("--epsilon", () -> Epsilon.of(epsilon));
  }

  Audit audit() {
    Epsilon claim = claim();
    Audit audit = Flags.blame("--mechanism", () -> Audit.of(mechanism, claim));
    audit.users(users).samples(samples).confidence(confidence).seed(seed);
    audit.fault(Flags.choice("--fault", fault, Fault.NONE));
    Optional.ofNullable(delta)
        .map(text -> Flags.blame("--delta", () -> Delta.of(text)))
        .ifPresent(audit::delta);
    Optional.ofNullable(collusion).ifPresent(audit::collusion);
    Optional.ofNullable(coalition).ifPresent(audit::coalition);
    Optional.ofNullable(dimension).ifPresent(audit::dimension);
    if (mechanism.equals("rotated")) {
      String spent = epsilon0;
      audit.rotated(
          spent == null ? null : Flags.blame("--epsilon0", () -> Epsilon.of(spent)),
          Flags.choice("--rotation", rotation, Rotation.HAAR),
          Flags.choice("--calibration", calibration, Calibration.TIGHT));
    } else if (epsilon0 != null || rotation != null || calibration != null) {
      throw new IllegalArgumentException(
          "--epsilon0, --rotation and --calibration need --mechanism rotated");
    }
    return Flags.choice("--engine", engine, Engine.IDEAL) == Engine.IDEAL
        ? audit
        : audit.onProtocol();
  }
}
