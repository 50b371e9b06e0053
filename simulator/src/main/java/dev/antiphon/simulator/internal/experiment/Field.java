package dev.antiphon.simulator.internal.experiment;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The columns of the results, in their order. Scripts rely on the keys. */
public enum Field {
  MECHANISM("mechanism", Kind.NAME, "Mechanism"),
  USERS("users", Kind.SETTING, "Users"),
  EPSILON("epsilon", Kind.SETTING, "Privacy parameter ε"),
  MEASURED_COST("measuredCost", Kind.MEASURED, "Cost"),
  STANDARD_ERROR("standardError", Kind.MEASURED, "Standard error of the cost"),
  EXPECTED_COST("expectedCost", Kind.MEASURED, "Cost in closed form"),
  OPTIMAL_COST("optimalCost", Kind.MEASURED, "Central bound C*"),
  COST_RATIO("costRatio", Kind.MEASURED, "Cost / central bound C*"),
  ENGINE("engine", Kind.NAME, "Engine"),
  SAMPLES("samples", Kind.SETTING, "Samples"),
  SENSITIVITY("sensitivity", Kind.SETTING, "Sensitivity"),
  LOSS("loss", Kind.NAME, "Loss"),
  COLLUSION("collusion", Kind.SETTING, "Collusion bound T"),
  EPSILON0("epsilon0", Kind.SETTING, "ε₀"),
  EPSILON_GAP("epsilonGap", Kind.SETTING, "ε − ε₀"),
  ROTATION("rotation", Kind.NAME, "Rotation"),
  CALIBRATION("calibration", Kind.NAME, "Calibration"),
  DELTA("delta", Kind.SETTING, "δ"),
  NOISE_WIDTH("noiseWidth", Kind.MEASURED, "Root mean square of one user's noise"),
  EXPECTED_NOISE_WIDTH("expectedNoiseWidth", Kind.MEASURED, "Noise width in closed form"),
  SECURITY("security", Kind.NAME, "Security"),
  SKIPPED("skipped", Kind.SETTING, "Share of the coins without their NOT gates"),
  COALITION("coalition", Kind.SETTING, "Users in the coalition"),
  EPSILON_LOWER_BOUND("epsilonLowerBound", Kind.MEASURED, "Lower bound on ε, 99% confidence"),
  GUESSED("guessed", Kind.MEASURED, "Share of inputs guessed"),
  GUESS_LIMIT("guessLimit", Kind.MEASURED, "Most that ε-DP allows"),
  NETWORK("network", Kind.NAME, "Network"),
  LATENCY("latencyMs", Kind.SETTING, "Latency (ms)"),
  JITTER("jitterMs", Kind.SETTING, "Jitter (ms)"),
  BANDWIDTH("bandwidthMbps", Kind.SETTING, "Bandwidth (Mbit/s)"),
  PACKET_LOSS("packetLoss", Kind.SETTING, "Share of packets lost"),
  DROPOUTS("dropouts", Kind.SETTING, "Share of users who fail"),
  DROPOUT_AT("dropoutAt", Kind.NAME, "When they fail"),
  DROPOUT_WINDOW("dropoutWindowMs", Kind.SETTING, "Dropout window (ms)"),
  PARTITION("partition", Kind.SETTING, "Share of users cut off"),
  PARTITION_START("partitionStartMs", Kind.SETTING, "Start of the partition (ms)"),
  PARTITION_LENGTH("partitionLengthMs", Kind.SETTING, "Length of the partition (ms)"),
  COMPLETED("completed", Kind.SHARE, "Share of rounds completed"),
  WAITING("waiting", Kind.SHARE, "Share of rounds left waiting for holders"),
  FAILED("failed", Kind.SHARE, "Share of rounds that failed"),
  PARTICIPANTS("participants", Kind.MEASURED, "Users in the release"),
  COST_WITH_ABSENT("costWithAbsent", Kind.MEASURED, "Cost against all users' sum"),
  ATTEMPTS("attempts", Kind.MEASURED, "Attempts"),
  BYTES("bytes", Kind.MEASURED, "Traffic of all parties (bytes)"),
  MESSAGES("messages", Kind.MEASURED, "Packets"),
  ROUNDS("rounds", Kind.MEASURED, "Sequential message rounds"),
  SECONDS("simulatedSeconds", Kind.MEASURED, "Simulated time (s)");

  /** What a column holds. */
  public enum Kind {
    /** A setting that is text. */
    NAME,
    /** A setting that is a number. */
    SETTING,
    /** A number that the run gives. */
    MEASURED,
    /** The share of the rounds that ended in one way. */
    SHARE
  }

  private final String key;
  private final Kind kind;
  private final String label;

  Field(String key, Kind kind, String label) {
    this.key = key;
    this.kind = kind;
    this.label = label;
  }

  public String key() {
    return key;
  }

  public Kind kind() {
    return kind;
  }

  public String label() {
    return label;
  }

  /** Returns a name that is short enough for a legend. */
  public String symbol() {
    return switch (this) {
      case USERS -> "n";
      case COLLUSION -> "T";
      case SENSITIVITY -> "Δ";
      case EPSILON -> "ε";
      case EPSILON0, EPSILON_GAP, DELTA -> label;
      default -> key;
    };
  }

  public boolean isSetting() {
    return kind == Kind.NAME || kind == Kind.SETTING;
  }

  /** Returns whether an experiment of this method can measure the column. */
  boolean appliesTo(Method method) {
    if (method == Method.PROTOCOL_CHEATING) {
      return EnumSet.of(
              MEASURED_COST, STANDARD_ERROR, EPSILON_LOWER_BOUND, GUESSED, GUESS_LIMIT, COMPLETED)
          .contains(this);
    }
    if (compareTo(NETWORK) >= 0) {
      return method.runsProtocol() && (this != COST_WITH_ABSENT || method != Method.PROTOCOL_COST);
    }
    if (compareTo(COALITION) >= 0) {
      return method == Method.IDEAL_ATTACK;
    }
    return compareTo(NOISE_WIDTH) < 0
        || method == Method.IDEAL_COST
        || method == Method.IDEAL_DENSITY;
  }

  /** Returns the columns that a scenario fills before anything runs. */
  public static Map<Field, Object> settingsOf(Scenario scenario) {
    Map<Field, @Nullable Object> all = new HashMap<>();
    all.put(MECHANISM, scenario.mechanism());
    all.put(USERS, scenario.users());
    all.put(EPSILON, scenario.epsilon().value());
    all.put(ENGINE, scenario.method().engine());
    all.put(SAMPLES, scenario.samples());
    all.put(SENSITIVITY, scenario.sensitivity());
    all.put(LOSS, scenario.loss());
    all.put(COLLUSION, scenario.collusion());
    all.put(ROTATION, scenario.rotation());
    all.put(CALIBRATION, scenario.calibration());
    all.put(COALITION, scenario.coalition());
    Epsilon epsilon0 = scenario.epsilon0();
    if (epsilon0 != null) {
      all.put(EPSILON0, epsilon0.value());
      all.put(
          EPSILON_GAP, scenario.epsilon().value().subtract(epsilon0.value()).stripTrailingZeros());
    }
    Delta delta = scenario.delta();
    if (delta != null) {
      all.put(DELTA, delta.value());
    }
    Cheating cheating = scenario.cheating();
    if (cheating != null) {
      all.put(SECURITY, cheating.security());
      all.put(SKIPPED, cheating.skipped());
    }
    NetworkConditions network = scenario.network();
    if (network != null) {
      all.put(NETWORK, network.name());
      all.put(LATENCY, network.latency());
      all.put(JITTER, network.jitter());
      all.put(BANDWIDTH, network.bandwidth());
      all.put(PACKET_LOSS, network.loss());
      all.put(DROPOUTS, network.dropouts());
      all.put(DROPOUT_AT, NetworkConditions.momentName(network.dropAtCommit()));
      all.put(DROPOUT_WINDOW, network.dropoutWindow());
      all.put(PARTITION, network.partition());
      all.put(PARTITION_START, network.partitionStart());
      all.put(PARTITION_LENGTH, network.partitionLength());
    }
    Map<Field, Object> given = new EnumMap<>(Field.class);
    all.forEach(
        (field, value) -> {
          if (value != null) {
            given.put(field, value instanceof Enum<?> choice ? word(choice) : value);
          }
        });
    return given;
  }

  /** Returns a choice as a file writes it. */
  static String word(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }
}
