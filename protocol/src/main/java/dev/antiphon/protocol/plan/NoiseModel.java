package dev.antiphon.protocol.plan;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.law.internal.JointLaw;
import dev.antiphon.protocol.law.internal.MaskGraph;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.noise.internal.DivisibleSampler;
import dev.antiphon.protocol.noise.internal.RotationSampler;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Query;
import java.security.SecureRandom;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * The noise of one coordinate of a query, piece by piece and in the clear, for audits and
 * experiments. It is built from the plans and exact samplers that a round uses, but a round never
 * shows these pieces together to anyone.
 */
public final class NoiseModel {
  private final PlannedQuery planned;
  private final RoundPlan plan;

  private NoiseModel(PlannedQuery planned) {
    this.planned = planned;
    plan = planned.plan();
  }

  /** Builds and certifies the plans of a query among so many users. */
  public static NoiseModel of(Query query, int users, int collusion) {
    return new NoiseModel(PlannedQuery.of(query, users, collusion));
  }

  /** Returns the users, counted from 0, with whom one shares a mask under ring and divisible. */
  public static BitSet maskNeighbours(int user, int users, int collusion) {
    return MaskGraph.neighbours(user, users, collusion);
  }

  /** Returns how many users, the first ones, sample the joint noise. */
  public int contributors() {
    return plan.contributors();
  }

  /** Returns the factor by which a user multiplies its total before it adds its noise. */
  public long multiplier() {
    return plan.multiplier();
  }

  /**
   * Returns the joint noise as one circuit samples it whole, unless the mechanism is divisible. A
   * round samples {@link #tailed} instead, which differs only far from zero.
   */
  public Optional<NoisePlan> joint() {
    return planned.whole();
  }

  /** Returns the plan of a round's joint noise: its circuit's sample plus everyone's tails. */
  public Optional<TailedPlan> tailed() {
    return planned.joint();
  }

  /** Returns how far one sensitivity moves a report. */
  public long unit() {
    return plan.scale().map(scale -> scale.points(0)).orElse(multiplier() << NoisePlan.GRID_BITS);
  }

  /** Returns the circuit that the contributors run, if there is one. */
  public Optional<Circuit> circuit() {
    return planned.firstLaw(JointLaw.class).map(JointLaw::circuit);
  }

  /** Returns what each output of that circuit adds to the noise. */
  public long[] weights() {
    return planned
        .firstLaw(JointLaw.class)
        .map(
            law ->
                LongStream.of(law.weights()[0]).map(weight -> weight * law.multiplier()).toArray())
        .orElse(new long[0]);
  }

  /** Returns a source of what one contributor adds to its share of the circuit's sample. */
  public Optional<LongSupplier> tails(SecureRandom random) {
    Prg prg = Prg.from(random);
    return planned
        .firstLaw(JointLaw.class)
        .map(JointLaw::localDraw)
        .map(draw -> () -> draw.applyAsLong(prg));
  }

  /** Returns a source of one contributor's zero-sum vectors, if the mechanism is rotated. */
  public Optional<Supplier<long[]>> vectors(SecureRandom random) {
    if (!plan.isRotated()) {
      return Optional.empty();
    }
    RotationSampler sampler = new RotationSampler(plan.blocks().get(0).rotation());
    Prg prg = Prg.from(random);
    return Optional.of(() -> sampler.draw(prg));
  }

  /** Returns a source of one user's pieces of a Laplace, if the mechanism is divisible. */
  public Optional<LongSupplier> pieces(SecureRandom random) {
    Prg prg = Prg.from(random);
    return planned.divisible().map(DivisibleSampler::new).map(sampler -> () -> sampler.draw(prg));
  }
}
