package dev.antiphon.simulator.internal.experiment;

import java.math.BigDecimal;
import java.util.Locale;

/**
 * The sizes beyond which an experiment is refused, and the estimate of work that cuts it into
 * trials. Work is counted in draws of one user's ideal noise.
 */
public final class Limits {
  static final int MAX_FILE_KIB = 64;
  static final int MAX_SCENARIOS = 5000;
  static final int MAX_DENSITIES = 12;
  static final int MAX_CHARTS = 24;
  static final double MAX_CHEATING_EPSILON = 8;
  private static final double MAX_WORK = 2e12;

  private static final int MAX_PROTOCOL_COLLUSION = 31;
  private static final double TRIAL_WORK = 4e6;
  private static final double PAIR_SET_UP = 1e7;
  private static final double CHANNEL_SET_UP = 5e4;

  private Limits() {}

  static int maxUsers(Method method) {
    return switch (method) {
      case IDEAL_COST, IDEAL_DENSITY -> 1_000_000;
      case IDEAL_ATTACK, PROTOCOL_CHEATING -> 1000;
      case PROTOCOL_COST, PROTOCOL_ROUNDS -> 10_000;
    };
  }

  static int maxCollusion(Method method, int users) {
    return Math.min(users - 1, method.engine().equals("protocol") ? MAX_PROTOCOL_COLLUSION : users);
  }

  static long minSamples(Method method) {
    return method == Method.PROTOCOL_ROUNDS ? 1 : 2;
  }

  static long maxSamples(Method method) {
    return method == Method.IDEAL_ATTACK ? 100_000_000L : 10_000_000_000L;
  }

  /** Returns the most samples of one trial. Results depend on it, and on nothing of the machine. */
  public static long samplesPerTrial(Scenario scenario) {
    long fitting = Math.max(1, (long) (TRIAL_WORK / scenario.users()));
    return switch (scenario.method()) {
      case IDEAL_COST, IDEAL_DENSITY -> fitting;
      case IDEAL_ATTACK, PROTOCOL_CHEATING -> scenario.samples();
      case PROTOCOL_COST -> Math.min(fitting / (scenario.collusionOrDefault() + 2) + 1, 32_768);
      case PROTOCOL_ROUNDS -> 1;
    };
  }

  public static long trials(Scenario scenario) {
    return (scenario.samples() - 1) / samplesPerTrial(scenario) + 1;
  }

  /** Returns a rough measure of the work, for the limit and the progress bar. */
  public static double work(Scenario scenario) {
    double users = scenario.users();
    double contributors = Math.max(2, scenario.collusionOrDefault() + 1);
    double pairs = contributors * (contributors - 1) / 2;
    double channels = users * contributors;
    return switch (scenario.method()) {
      case IDEAL_COST, IDEAL_DENSITY -> scenario.samples() * users;
      case IDEAL_ATTACK -> scenario.samples() * channels * 50;
      case PROTOCOL_CHEATING ->
          pairs * (PAIR_SET_UP + scenario.samples() * 1e5) + scenario.samples() * users;
      case PROTOCOL_COST, PROTOCOL_ROUNDS ->
          trials(scenario) * (pairs * PAIR_SET_UP + channels * CHANNEL_SET_UP)
              + scenario.samples() * (pairs * 500 + channels * 10);
    };
  }

  /** Refuses what no experiment file could have asked for. A worker checks its trials with it. */
  public static void check(Scenario scenario) {
    Method method = scenario.method();
    within("users", scenario.users(), 2, maxUsers(method));
    within("collusion", scenario.collusionOrDefault(), 0, maxCollusion(method, scenario.users()));
    within(
        "samples",
        (double) scenario.samples(),
        (double) minSamples(method),
        (double) maxSamples(method));
    Cheating cheating = scenario.cheating();
    if (cheating != null) {
      within("skipped", cheating.skipped(), 0, 1);
      within("epsilon", scenario.epsilon().doubleValue(), 0, MAX_CHEATING_EPSILON);
    }
    checkWork(scenario);
  }

  public static void checkWork(Scenario scenario) {
    checkWork(work(scenario));
  }

  static double checkWork(double work) {
    if (work > MAX_WORK) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "this is %,.1f times the most work that one run takes on: use fewer samples or users",
              work / MAX_WORK));
    }
    return work;
  }

  /** Returns the value, or refuses it by name. */
  public static double within(String name, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
      throw new IllegalArgumentException(
          name + " must be from " + show(least) + " to " + show(most) + ", not " + show(value));
    }
    return value;
  }

  private static String show(double value) {
    boolean plain = value == 0 || (Math.abs(value) > 1e-6 && Math.abs(value) < 1e15);
    return plain
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }
}
