package dev.antiphon.protocol.law.internal;

import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.totals.internal.Program;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A program with the certified noise of all its totals, among so many users. Building one takes no
 * time for each user or each total.
 *
 * <p>It spends at most its epsilon: the parts share that equally, each divides its share among the
 * steps that it says a neighbour can make, and each law is certified for one such step. Or it
 * spends at most its mu: the totals are scaled to the move that this allows under the Gaussian law.
 */
public final class RoundPlan {
  private final Program program;
  private final Price price;
  private final @Nullable GaussianScale scale;
  private final Mechanism mechanism;
  private final int users;
  private final int collusion;
  private final List<NoiseBlock> blocks = new ArrayList<>();

  /**
   * Refuses what cannot be certified with an IllegalArgumentException.
   *
   * @param narrowSteps for each {@link PartRun}, the width of its staircase's high stair
   * @param periodBits for each, the size of its core; or none, for no tails
   */
  public RoundPlan(
      Program program,
      Price price,
      Mechanism mechanism,
      List<Long> narrowSteps,
      List<Integer> periodBits,
      int users,
      int collusion) {
    requireUsers(users, collusion);
    LawChoice.requireFit(program, price, mechanism);
    this.program = program;
    this.price = price;
    Mu mu = price.mu();
    scale = mu == null ? null : new GaussianScale(program, mu, price.share());
    this.mechanism = mechanism;
    this.users = users;
    this.collusion = collusion;
    List<PartRun> runs = PartRun.of(program, price, mechanism);
    LawChoice.require(
        runs.size() == narrowSteps.size(), "the query does not shape each of its staircases");
    LawChoice.require(
        periodBits.isEmpty() || periodBits.size() == runs.size(),
        "the proposal does not size each of its cores");
    for (int i = 0; i < runs.size(); i++) {
      int core = periodBits.isEmpty() ? TailedPlan.NO_TAILS : periodBits.get(i);
      NoiseLaw law =
          mu != null
              ? new GaussianNoise(
                  mu, Objects.requireNonNull(price.delta()), contributors(collusion))
              : LawChoice.of(runs.get(i), mechanism, narrowSteps.get(i), core, users, collusion);
      blocks.add(new NoiseBlock(runs.get(i), law, mechanism, users));
    }
  }

  /** Refuses fewer than two users, and a collusion bound that is not below their number. */
  public static void requireUsers(int users, int collusion) {
    LawChoice.require(users >= 2, "a round needs at least 2 users, not " + users);
    LawChoice.require(
        collusion >= 0 && collusion < users,
        "collusion must be from 0 to "
            + (users - 1)
            + " with "
            + users
            + " users, not "
            + collusion);
  }

  /** Returns how many users run a circuit: at least two, since one alone would know the noise. */
  public static int contributors(int collusion) {
    return Math.max(2, collusion + 1);
  }

  /** Returns how many users run its circuits, which is none if it has none. */
  public int contributors() {
    return !blocks.isEmpty() && blocks.get(0).law() instanceof JointLaw
        ? contributors(collusion)
        : 0;
  }

  public Program program() {
    return program;
  }

  public Price price() {
    return price;
  }

  /** Returns how the totals are scaled, if the noise is Gaussian. */
  public Optional<GaussianScale> scale() {
    return Optional.ofNullable(scale);
  }

  /** Returns what a user reports for these totals and this noise, modulo 2^64. */
  public long[] report(long[] totals, long[] noise) {
    long[] scaled = scale == null ? totals : scale.apply(totals);
    long multiplier = multiplier();
    long[] report = new long[noise.length];
    Arrays.setAll(report, i -> multiplier * scaled[i] + noise[i]);
    return report;
  }

  public Mechanism mechanism() {
    return mechanism;
  }

  public int users() {
    return users;
  }

  public int collusion() {
    return collusion;
  }

  /** Returns how many numbers each user reports. */
  public int dimension() {
    return program.dimension();
  }

  /** Returns the noise of the totals, in their order. */
  public List<NoiseBlock> blocks() {
    return Collections.unmodifiableList(blocks);
  }

  /** Returns whether there is noise, and the mechanism is rotated. */
  public boolean isRotated() {
    return !blocks.isEmpty() && mechanism instanceof Mechanism.Rotated;
  }

  /** Returns the factor in a user's report, {@code multiplier * total + Z}. */
  public long multiplier() {
    return isRotated() ? users : 1;
  }

  /** Returns what the whole release provably spends. */
  public BigDecimal certifiedEpsilon() {
    return blocks.stream()
        .map(NoiseBlock::certifiedEpsilon)
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  /** Returns a bound on the logarithm of its delta, or nothing if it is pure. */
  public OptionalDouble log2Delta() {
    return blocks.stream()
        .flatMapToDouble(NoiseBlock::log2Delta)
        .reduce((a, b) -> Math.max(a, b) + Math.log1p(Math.pow(2, -Math.abs(a - b))) / Math.log(2));
  }
}
