package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.HourglassPlan;
import dev.antiphon.protocol.noise.LaplacePlan;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.totals.internal.FitPart;
import dev.antiphon.protocol.totals.internal.Part;
import dev.antiphon.protocol.totals.internal.Program;

/** Which law hides which kind of step, under each mechanism. */
public final class LawChoice {
  private LawChoice() {}

  /** Refuses a mechanism or a price for which one of a program's parts has no law. */
  public static void requireFit(Program program, Price price, Mechanism mechanism) {
    if (price.gaussian().isPresent()) {
      require(
          mechanism instanceof Mechanism.Ring,
          "a delta needs the ring mechanism, not "
              + mechanism.name()
              + ": only it makes Gaussian noise");
      return;
    }
    requirePureFit(program, mechanism);
    EpsilonDivision.check(program, price.epsilon(), mechanism);
  }

  private static void requirePureFit(Program program, Mechanism mechanism) {
    boolean divisible = mechanism instanceof Mechanism.Divisible;
    for (Part part : program.parts()) {
      if (part.kind() == Part.Kind.L2) {
        throw new IllegalArgumentException(
            (part instanceof FitPart ? "a model" : "an L2 bound")
                + " needs Gaussian noise, so the query needs a delta");
      } else if (part.kind() == Part.Kind.L1 && mechanism instanceof Mechanism.Rotated) {
        throw new IllegalArgumentException(
            "an L1 bound needs the divisible or the ring mechanism, not "
                + mechanism.name()
                + ": with staircase noise on each coordinate, a small change in k coordinates would"
                + " cost k times epsilon");
      } else if (part.kind() == Part.Kind.COUNT && divisible) {
        throw new IllegalArgumentException(
            "counts and histograms need the ring or rotated mechanism: divisible does not make"
                + " their whole-number noise");
      } else if (part.kind() == Part.Kind.SUM_AND_COUNT && !(mechanism instanceof Mechanism.Ring)) {
        throw new IllegalArgumentException(
            "AVG, VAR_POP and STDDEV_POP need the ring mechanism, not "
                + mechanism.name()
                + ": only it makes one noise for a sum and its count");
      }
    }
  }

  /**
   * Builds and certifies the pure law of parts that the mechanism fits. The server chooses the two
   * numbers, and any that are accepted are private.
   *
   * @param narrowSteps the width of a staircase's high stair
   * @param periodBits the size of its core
   */
  public static NoiseLaw of(
      PartRun run,
      Mechanism mechanism,
      long narrowSteps,
      int periodBits,
      int users,
      int collusion) {
    Part part = run.first();
    int contributors = RoundPlan.contributors(collusion);
    if (mechanism instanceof Mechanism.Divisible) {
      require(periodBits == TailedPlan.NO_TAILS, "only a lone staircase has tails");
      require(narrowSteps == 0, "the divisible mechanism has no staircase to shape");
      return new DivisibleNoise(
          DivisiblePlan.of(run.stepEpsilon(), part.stepPoints(), users, collusion),
          part.kind() == Part.Kind.L1);
    }
    Epsilon epsilon = run.stepEpsilon0();
    return switch (part.kind()) {
      case COUNT -> {
        require(narrowSteps == 1, "the staircase of a count has a high stair of one grid point");
        yield new GeometricNoise(epsilon, periodBits, contributors);
      }
      case SUM ->
          new StaircaseNoise(
              NoisePlan.of(epsilon, NoisePlan.GRID_BITS, narrowSteps), periodBits, contributors);
      case SUM_AND_COUNT -> {
        require(periodBits == TailedPlan.NO_TAILS, "only a lone staircase has tails");
        yield new HourglassNoise(HourglassPlan.of(epsilon, NoisePlan.GRID_BITS, narrowSteps));
      }
      case L1 -> {
        require(
            narrowSteps == 0 && periodBits == TailedPlan.NO_TAILS,
            "Laplace noise has no staircase to shape");
        yield new LaplaceNoise(
            LaplacePlan.of(epsilon, part.stepPoints(), run.length(), contributors));
      }
      case L2 -> throw new IllegalStateException("no pure law fits");
    };
  }

  static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
