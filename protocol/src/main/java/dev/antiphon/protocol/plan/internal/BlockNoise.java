package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.HourglassPlan;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.internal.part.Part;
import dev.antiphon.protocol.query.internal.part.PartNoise;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The certified noise of one {@link Block} of totals. */
public final class BlockNoise implements PartNoise {
  final Block block;
  final int periodBits;

  /** The plan from which the core is cut, if the law is one staircase. */
  final Optional<NoisePlan> staircase;

  private final NoiseLaw law;
  private final Mechanism mechanism;
  private final int users;
  private final Map<Double, Long> halfWidths = new ConcurrentHashMap<>();
  private @Nullable RotationPlan rotation;

  BlockNoise(
      Block block,
      long narrowSteps,
      int periodBits,
      Mechanism mechanism,
      int users,
      int collusion) {
    this.block = block;
    this.periodBits = periodBits;
    this.mechanism = mechanism;
    this.users = users;
    Part part = block.first();
    staircase = block.staircase(mechanism, narrowSteps);
    if (staircase.isPresent()) {
      law =
          TailedPlan.of(staircase.get(), periodBits, Recipe.contributors(collusion))
              .map(block::law)
              .orElseThrow(
                  () -> new IllegalArgumentException("no core has " + periodBits + " period bits"));
      return;
    }
    Recipe.require(periodBits == TailedPlan.NO_TAILS, "only a lone staircase has tails");
    if (mechanism instanceof Mechanism.Divisible) {
      Recipe.require(narrowSteps == 0, "the divisible mechanism has no staircase to shape");
      law =
          new NoiseLaw.Pieces(
              DivisiblePlan.of(block.step(), part.gridSensitivity(), users, collusion),
              part.kind() == Part.Kind.L1);
    } else {
      law =
          new NoiseLaw.Hourglass(HourglassPlan.of(block.step0(), NoisePlan.GRID_BITS, narrowSteps));
    }
  }

  public NoiseLaw law() {
    return law;
  }

  /** Returns the place of its first total in a report. */
  public int start() {
    return block.start();
  }

  public int length() {
    return block.length();
  }

  /** Returns the plan of the noise that cancels. The first call takes time for each user. */
  public synchronized RotationPlan rotation() {
    if (!(mechanism instanceof Mechanism.Rotated rotated)) {
      throw new IllegalStateException(mechanism.name() + " has no rotation");
    }
    if (rotation == null) {
      BigDecimal gap = block.step().value().subtract(block.step0().value());
      int gridBits = Long.numberOfTrailingZeros(block.first().gridSensitivity());
      rotation = RotationPlan.of(users, rotated.rotation(), rotated.calibration(), gap, gridBits);
    }
    return rotation;
  }

  /** Returns what all its steps provably spend. */
  BigDecimal certifiedEpsilon() {
    BigDecimal step =
        BigDecimal.valueOf(
            law instanceof NoiseLaw.Joint joint
                ? joint.certificate().certifiedEpsilon()
                : ((NoiseLaw.Pieces) law).plan().certifiedEpsilon());
    if (mechanism instanceof Mechanism.Rotated) {
      step = step.add(BigDecimal.valueOf(rotation().certifiedEpsilon()));
    }
    return step.multiply(BigDecimal.valueOf(block.steps()));
  }

  /**
   * Returns delta over all its steps, if the law ends. Where several steps can move one total, they
   * leave the law from as many last periods, each heavier than the next by at most one step's
   * factor.
   */
  OptionalDouble log2Delta() {
    if (!(law instanceof NoiseLaw.Joint joint) || periodBits != TailedPlan.NO_TAILS) {
      return OptionalDouble.empty();
    }
    int chain = block.parts().stream().mapToInt(Part::stepsInOneTotal).max().orElseThrow();
    return OptionalDouble.of(
        joint.certificate().log2Delta()
            + (Math.log((double) block.steps()) + (chain - 1) * epsilon()) / Math.log(2));
  }

  @Override
  public double offset() {
    return law.offset();
  }

  @Override
  public long halfWidth(double confidence) {
    return halfWidths.computeIfAbsent(confidence, law::halfWidth);
  }

  @Override
  public double deviation() {
    return Math.sqrt(law.cost(Loss.squared(), 1));
  }

  @Override
  public double epsilon() {
    return block.step0().doubleValue();
  }

  @Override
  public double tailsLogMoment(double t) {
    return law instanceof NoiseLaw.Single single ? single.plan().tailsLogMoment(t) : 0;
  }

  @Override
  public HourglassPlan hourglass() {
    return ((NoiseLaw.Hourglass) law).plan();
  }
}
