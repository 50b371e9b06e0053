package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.totals.internal.Part;
import java.math.BigDecimal;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** A {@link PartRun} with its certified noise. */
public final class NoiseBlock {
  private final PartRun run;
  private final NoiseLaw law;
  private final Mechanism mechanism;
  private final int users;
  private @Nullable RotationPlan rotation;

  NoiseBlock(PartRun run, NoiseLaw law, Mechanism mechanism, int users) {
    this.run = run;
    this.law = law;
    this.mechanism = mechanism;
    this.users = users;
  }

  public PartRun run() {
    return run;
  }

  public NoiseLaw law() {
    return law;
  }

  /** Returns the place of its first total in a report. */
  public int start() {
    return run.start();
  }

  public int length() {
    return run.length();
  }

  /** Returns the plan of the noise that cancels. The first call takes time for each user. */
  public synchronized RotationPlan rotation() {
    if (!(mechanism instanceof Mechanism.Rotated rotated)) {
      throw new IllegalStateException(mechanism.name() + " has no rotation");
    }
    if (rotation == null) {
      BigDecimal gap = run.stepEpsilon().value().subtract(run.stepEpsilon0().value());
      int gridBits = Long.numberOfTrailingZeros(run.first().stepPoints());
      rotation = RotationPlan.of(users, rotated.rotation(), rotated.calibration(), gap, gridBits);
    }
    return rotation;
  }

  /** Returns what all its steps provably spend. */
  BigDecimal certifiedEpsilon() {
    BigDecimal step = BigDecimal.valueOf(law.certifiedEpsilon());
    if (mechanism instanceof Mechanism.Rotated) {
      step = step.add(BigDecimal.valueOf(rotation().certifiedEpsilon()));
    }
    return step.multiply(BigDecimal.valueOf(run.steps()));
  }

  /**
   * Returns delta over all its steps, if the law ends. Where several steps can move one total, they
   * leave the law from as many last periods, each heavier than the next by at most one step's
   * factor.
   */
  DoubleStream log2Delta() {
    long chain =
        Math.min(
            run.steps(), run.parts().stream().mapToInt(Part::stepsInOneTotal).max().orElseThrow());
    double factor =
        Math.log((double) run.steps()) + (double) (chain - 1) * run.stepEpsilon0().doubleValue();
    return law.log2Delta().stream().map(one -> one + factor / Math.log(2));
  }
}
