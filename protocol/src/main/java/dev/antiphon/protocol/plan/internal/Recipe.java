package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.RotationPlan;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.L1Vector;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What every party derives from a question: the one plan that serves all its coordinates, and the
 * way back from the sum of the reports to a result. Building one takes no time for each user or
 * each coordinate.
 */
public final class Recipe {
  /** Where the noise itself is pure, delta is the chance that it leaves the 64-bit range. */
  private static final double LOG2_DELTA = -128;

  private final Query query;
  private final int users;
  private final int collusion;
  private final Layout layout;
  private final NoiseLaw law;
  private final Map<Double, Long> halfWidths = new ConcurrentHashMap<>();
  private @Nullable RotationPlan rotation;

  private Recipe(Question question, int users, int collusion) {
    this.users = users;
    this.collusion = collusion;
    query =
        new Query(question.statistic(), question.epsilon(), question.mechanism(), Loss.squared());
    layout = Layout.of(query.statistic());
    Epsilon share = query.epsilonShare();
    long narrowSteps = question.narrowSteps();
    if (query.mechanism() instanceof Mechanism.Divisible) {
      require(narrowSteps == 0, "the divisible mechanism has no staircase to shape");
      DivisiblePlan plan = DivisiblePlan.of(share, layout.sensitivitySteps(), users, collusion);
      law = new NoiseLaw.Pieces(plan, share, query.statistic() instanceof L1Vector);
    } else if (layout instanceof CountLayout) {
      require(narrowSteps == 1, "the staircase of a count has a high step of one grid step");
      law = new NoiseLaw.Geometric(NoisePlan.of(query.epsilon0Share(), 1, 1), share);
    } else {
      NoisePlan plan = NoisePlan.of(query.epsilon0Share(), NoisePlan.GRID_BITS, narrowSteps);
      law = new NoiseLaw.Stairs(plan, share);
    }
  }

  /** Builds and certifies the plan for a question among so many users. */
  public static Recipe of(Question question, int users, int collusion) {
    require(users >= 2, "a round needs at least 2 users, not " + users);
    require(
        collusion >= 0 && collusion < users,
        "collusion must be from 0 to "
            + (users - 1)
            + " with "
            + users
            + " users, not "
            + collusion);
    return new Recipe(question, users, collusion);
  }

  /** Returns how many numbers each user reports. */
  public int dimension() {
    return query.statistic().dimension();
  }

  /** Returns how many users run the circuit: at least two, since one alone would know the noise. */
  public int contributors() {
    return law instanceof NoiseLaw.Joint ? Math.max(2, collusion + 1) : 0;
  }

  /** Returns the plan of the jointly sampled noise, unless the mechanism is divisible. */
  public Optional<NoisePlan> joint() {
    return law instanceof NoiseLaw.Joint joint ? Optional.of(joint.plan()) : Optional.empty();
  }

  /** Returns the plan of each user's piece, if the mechanism is divisible. */
  public Optional<DivisiblePlan> divisible() {
    return law instanceof NoiseLaw.Pieces pieces ? Optional.of(pieces.plan()) : Optional.empty();
  }

  /** Returns whether the mechanism is rotated. */
  public boolean rotated() {
    return query.mechanism() instanceof Mechanism.Rotated;
  }

  /** Returns the plan of the noise that cancels. The first call takes time for each user. */
  public synchronized RotationPlan rotation() {
    if (!(query.mechanism() instanceof Mechanism.Rotated rotated)) {
      throw new IllegalStateException(query.mechanism().name() + " has no rotation");
    }
    if (rotation == null) {
      BigDecimal gap = query.epsilonShare().value().subtract(query.epsilon0Share().value());
      int gridBits = Long.numberOfTrailingZeros(layout.sensitivitySteps());
      rotation = RotationPlan.of(users, rotated.rotation(), rotated.calibration(), gap, gridBits);
    }
    return rotation;
  }

  /** Returns the factor in a user's report, {@code multiplier * encode() + Z}. */
  public long multiplier() {
    return rotated() ? users : 1;
  }

  /** Refuses, from public numbers alone, a round whose totals could wrap modulo 2^64. */
  public void checkRange(long totalRows) {
    require(totalRows >= 0, "the number of rows cannot be negative");
    require(totalRows > 0 || !(layout instanceof MeanLayout), "a mean needs at least one row");
    // Rounding adds at most a step for each user, and decoding a count adds one more.
    long room = Long.MAX_VALUE / multiplier() - law.maxMagnitude() - users - 1;
    require(room >= 0, "the noise could wrap the 64-bit range: raise epsilon, or use fewer users");
    if (layout.rowSteps() > 0 && totalRows > room / layout.rowSteps()) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%,d rows could wrap the 64-bit range: this query takes at most %,d%s",
              totalRows,
              room / layout.rowSteps(),
              rotated() ? ", and more under the ring mechanism" : ""));
    }
    if (rotated() && query.statistic() instanceof NoiseSamples) {
      // Only here is one user's noise read as a real value; in a sum it may wrap and still cancel.
      BigInteger widest =
          rotation()
              .maxMagnitude()
              .multiply(BigInteger.valueOf(contributors()))
              .add(BigInteger.valueOf(law.maxMagnitude()));
      require(
          widest.bitLength() < Long.SIZE,
          "one user's noise could wrap the 64-bit range: lower epsilon0, use fewer users, or use"
              + " tight calibration");
    }
  }

  /** Returns the expected error and the accounting. */
  public Accuracy accuracy(Loss loss, long totalRows) {
    checkRange(totalRows);
    double sensitivity = layout.sensitivity(totalRows);
    double cost = law.cost(loss, sensitivity);
    double curatorCost = law.curatorCost(loss, sensitivity);
    boolean squared = loss.equals(Loss.squared());
    double variance = squared ? cost : law.cost(Loss.squared(), sensitivity);
    double curatorVariance = squared ? curatorCost : law.curatorCost(Loss.squared(), sensitivity);
    int shares = query.statistic().epsilonShares();
    return new Accuracy(
        loss.name(),
        cost,
        curatorCost,
        Math.sqrt(variance),
        Math.sqrt(curatorVariance),
        Math.sqrt(users * curatorVariance),
        sensitivity,
        shares,
        query.epsilonShare(),
        certifiedShare().multiply(BigDecimal.valueOf(shares)).doubleValue(),
        joint()
            .map(plan -> plan.certificate().log2Delta() + Math.log(shares) / Math.log(2))
            .orElse(LOG2_DELTA));
  }

  /** Decodes the sum, modulo 2^64, of every user's report. */
  public Result result(long[] sumOfReports, long totalRows, Accuracy accuracy) {
    require(sumOfReports.length == dimension(), "the reports do not have the query's dimension");
    long[] steps = Arrays.stream(sumOfReports).map(s -> Math.floorDiv(s, multiplier())).toArray();
    return new Result(
        layout.name(),
        layout.title(),
        layout.decode(totals(steps, totalRows)),
        accuracy,
        totalRows,
        users,
        collusion,
        query.mechanism(),
        query.epsilon(),
        guarantee());
  }

  /** Returns half the width of the widest 95% interval, for data with no gaps. */
  public double error95(long totalRows) {
    checkRange(totalRows);
    return layout.error95(totals(new long[0], totalRows));
  }

  private Totals totals(long[] steps, long rows) {
    return new Totals(
        steps,
        rows,
        users,
        law.offset(),
        level -> halfWidths.computeIfAbsent(level, law::halfWidth));
  }

  private BigDecimal certifiedShare() {
    if (!(law instanceof NoiseLaw.Joint joint)) {
      return BigDecimal.valueOf(divisible().orElseThrow().certifiedEpsilon());
    }
    BigDecimal spent = BigDecimal.valueOf(joint.plan().certificate().certifiedEpsilon());
    return rotated() ? spent.add(BigDecimal.valueOf(rotation().certifiedEpsilon())) : spent;
  }

  private String guarantee() {
    String epsilon = query.epsilon().value().toPlainString();
    return (collusion == 0
            ? "Whatever the server sees, each row"
            : String.format(
                Locale.ROOT,
                "Even if the server and any %,d of the %,d users pool all they see, each row held by"
                    + " another user",
                collusion,
                users))
        + " has differential privacy at epsilon "
        + epsilon
        + ", provided that every party follows the protocol.";
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
