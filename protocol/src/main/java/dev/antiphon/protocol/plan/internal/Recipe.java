package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.PartSummary;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.internal.EpsilonDivision;
import dev.antiphon.protocol.query.internal.part.NoisyTotals;
import dev.antiphon.protocol.query.internal.pipeline.Pipeline;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What every party derives from a question: its parts, the noise of each, and the way back from the
 * sum of the reports to a result. Building one takes no time for each user or each coordinate.
 */
public final class Recipe {
  /** Where the noise itself is pure, delta is the chance that it leaves the 64-bit range. */
  private static final double LOG2_DELTA = -128;

  /**
   * A release states its errors for a group of this many rows, since the true number may be secret.
   */
  private static final long STATED_ROWS = 1000;

  private final Query query;
  private final int users;
  private final int collusion;
  private final Pipeline pipeline;
  private final int dimension;
  private final List<BlockNoise> blocks;

  private Recipe(Question question, List<Integer> periodBits, int users, int collusion) {
    this.users = users;
    this.collusion = collusion;
    query =
        new Query(question.statistic(), question.epsilon(), question.mechanism(), Loss.squared());
    pipeline = Pipeline.of(query.statistic());
    dimension = pipeline.dimension();
    List<Block> all = Block.of(query, pipeline.parts());
    require(
        all.size() == question.narrowSteps().size(),
        "the question does not shape each of its staircases");
    require(
        periodBits.isEmpty() || periodBits.size() == all.size(),
        "the proposal does not size each of its cores");
    blocks =
        IntStream.range(0, all.size())
            .mapToObj(
                i ->
                    new BlockNoise(
                        all.get(i),
                        question.narrowSteps().get(i),
                        periodBits.isEmpty() ? TailedPlan.NO_TAILS : periodBits.get(i),
                        query.mechanism(),
                        users,
                        collusion))
            .toList();
  }

  /** Builds and certifies the plan that a server would propose for a query. */
  public static Recipe of(Query query, int users, int collusion) {
    Question question = Question.of(query);
    return of(question, question.periodBits(query.loss(), collusion), users, collusion);
  }

  /** Builds and certifies the plan for a question with every law whole in its circuit. */
  public static Recipe of(Question question, int users, int collusion) {
    return of(question, List.of(), users, collusion);
  }

  /**
   * Builds and certifies the plan for a question among so many users.
   *
   * @param periodBits the size of each block's core, or empty for no tails
   */
  public static Recipe of(Question question, List<Integer> periodBits, int users, int collusion) {
    require(users >= 2, "a round needs at least 2 users, not " + users);
    require(
        collusion >= 0 && collusion < users,
        "collusion must be from 0 to "
            + (users - 1)
            + " with "
            + users
            + " users, not "
            + collusion);
    return new Recipe(question, periodBits, users, collusion);
  }

  /** Returns how many numbers each user reports. */
  public int dimension() {
    return dimension;
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  /** Returns the noise of the totals, in their order. */
  public List<BlockNoise> blocks() {
    return blocks;
  }

  /** Returns how many users run the circuit: at least two, since one alone would know the noise. */
  public int contributors() {
    return !blocks.isEmpty() && blocks.get(0).law() instanceof NoiseLaw.Joint
        ? contributors(collusion)
        : 0;
  }

  static int contributors(int collusion) {
    return Math.max(2, collusion + 1);
  }

  /** Returns the plan from which the first totals' core is cut, if they have one staircase. */
  public Optional<NoisePlan> whole() {
    return blocks.stream().findFirst().flatMap(noise -> noise.staircase);
  }

  /** Returns the plan of the first totals' noise, if that is one staircase. */
  public Optional<TailedPlan> joint() {
    return blocks.stream()
        .limit(1)
        .map(BlockNoise::law)
        .flatMap(
            law ->
                law instanceof NoiseLaw.Single single ? Stream.of(single.plan()) : Stream.empty())
        .findAny();
  }

  /**
   * Returns the plan of each user's piece of the first totals' noise, if the mechanism is
   * divisible.
   */
  public Optional<DivisiblePlan> divisible() {
    return blocks.stream()
        .limit(1)
        .map(BlockNoise::law)
        .flatMap(
            law ->
                law instanceof NoiseLaw.Pieces pieces ? Stream.of(pieces.plan()) : Stream.empty())
        .findAny();
  }

  /** Returns whether there is noise, and the mechanism is rotated. */
  public boolean rotated() {
    return !blocks.isEmpty() && query.mechanism() instanceof Mechanism.Rotated;
  }

  /** Returns the factor in a user's report, {@code multiplier * encode() + Z}. */
  public long multiplier() {
    return rotated() ? users : 1;
  }

  /** Refuses, from public numbers alone, a round whose totals could wrap modulo 2^64. */
  public void checkRange(long totalRows) {
    require(totalRows >= 0, "the number of rows cannot be negative");
    require(totalRows > 0 || !(query.statistic() instanceof Mean), "a mean needs at least one row");
    blocks.forEach(noise -> checkRange(noise, totalRows));
  }

  private void checkRange(BlockNoise noise, long totalRows) {
    NoiseLaw law = noise.law();
    long gridRow = noise.block.first().gridRow();
    // Rounding adds at most a step for each user, and decoding a count adds one more.
    long room = Long.MAX_VALUE / multiplier() - law.maxMagnitude() - users - 1;
    require(room >= 0, "the noise could wrap the 64-bit range: raise epsilon, or use fewer users");
    if (gridRow > 0 && totalRows > room / gridRow) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%,d rows could wrap the 64-bit range: this query takes at most %,d%s",
              totalRows,
              room / gridRow,
              rotated() ? ", and more under the ring mechanism" : ""));
    }
    if (rotated() && query.statistic() instanceof NoiseSamples) {
      // Only here is one user's noise read as a real value; in a sum it may wrap and still cancel.
      BigInteger widest =
          noise
              .rotation()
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
    int shares = query.statistic().epsilonShares();
    if (blocks.isEmpty()) {
      return new Accuracy(
          loss.name(), 0, 0, 0, 0, 0, 0, shares, query.epsilonShare(), 0, LOG2_DELTA);
    }
    NoiseLaw law = blocks.get(0).law();
    Epsilon step = blocks.get(0).block.step();
    double sensitivity = pipeline.sensitivity(totalRows);
    double cost = law.cost(loss, sensitivity);
    double curatorCost = law.curatorCost(step, loss, sensitivity);
    boolean squared = loss.equals(Loss.squared());
    double variance = squared ? cost : law.cost(Loss.squared(), sensitivity);
    double curatorVariance =
        squared ? curatorCost : law.curatorCost(step, Loss.squared(), sensitivity);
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
        blocks.stream()
            .map(BlockNoise::certifiedEpsilon)
            .reduce(BigDecimal.ZERO, BigDecimal::add)
            .doubleValue(),
        blocks.stream()
            .flatMapToDouble(noise -> noise.log2Delta().stream())
            .reduce(Recipe::addLogs)
            .orElse(LOG2_DELTA));
  }

  /** Returns how epsilon is divided, with the errors for a group of so many rows. */
  public List<PartSummary> parts(long rows) {
    Epsilon share =
        EpsilonDivision.divide(
            "epsilon", query.epsilon().value(), Math.max(1, pipeline.parts().size()));
    return blocks.stream()
        .flatMap(
            noise ->
                noise.block.parts().stream()
                    .map(
                        part ->
                            new PartSummary(
                                part.name(),
                                noise.law().name(),
                                share,
                                part.steps(),
                                part.dimension(),
                                part.errors(noise, rows))))
        .toList();
  }

  /** Decodes the sum, modulo 2^64, of every user's report. */
  public Result result(long[] sumOfReports, long totalRows, Accuracy accuracy) {
    return result(sumOfReports, totalRows, accuracy, Security.PASSIVE);
  }

  /** The same, with the guarantee of a round in this mode. */
  public Result result(long[] sumOfReports, long totalRows, Accuracy accuracy, Security security) {
    require(sumOfReports.length == dimension(), "the reports do not have the query's dimension");
    NoisyTotals totals =
        totals(
            Arrays.stream(sumOfReports).map(s -> Math.floorDiv(s, multiplier())).toArray(),
            totalRows);
    Pipeline.Answer answer = pipeline.read(totals);
    ResultTable table =
        query.statistic() instanceof Select select
            ? new ResultTable(
                select.outputs().stream().map(Select.Output::name).toList(),
                answer.table(),
                parts(STATED_ROWS),
                select.unit())
            : null;
    return new Result(
        pipeline.name(),
        pipeline.title(),
        answer.estimates(),
        accuracy,
        totals.rows(),
        users,
        collusion,
        query.mechanism(),
        query.epsilon(),
        guarantee(security),
        table,
        answer.notes(),
        security);
  }

  /** Returns half the width of the widest 95% interval, for data with no gaps. */
  public double error95(long totalRows) {
    checkRange(totalRows);
    return pipeline.error95(totals(new long[0], totalRows));
  }

  /** Where people are protected, {@code rows} is only a public cap, and no answer may use it. */
  private NoisyTotals totals(long[] sums, long rows) {
    NoisyTotals totals =
        new NoisyTotals(
            sums, query.statistic().unit().protectsPeople() ? Result.SECRET_ROWS : rows, users);
    blocks.forEach(noise -> noise.block.parts().forEach(part -> totals.add(part, noise)));
    return totals;
  }

  private static double addLogs(double a, double b) {
    return Math.max(a, b) + Math.log1p(Math.pow(2, -Math.abs(a - b))) / Math.log(2);
  }

  /** Returns the promise, in words. */
  private String guarantee(Security security) {
    PrivacyUnit unit = query.statistic().unit();
    String each = unit.protectsPeople() ? "each person" : "each row";
    String epsilon = query.epsilon().value().toPlainString();
    boolean active = security == Security.ACTIVE;
    return (collusion == 0
            ? "Whatever the server " + (active ? "does, " : "sees, ") + each
            : String.format(
                Locale.ROOT,
                "Even if the server and any %,d of the %,d users %s, %s held by another user",
                collusion,
                users,
                active ? "cheat together" : "pool all they see",
                each))
        + " has differential privacy at epsilon "
        + epsilon
        + (active
            ? " for each charge on its user's ledger, except with probability 2^-40 an attempt, provided that its user's policy requires active security and this collusion bound. A cheater can still spoil the result."
            : ", provided that every party follows the protocol.")
        + (unit.protectsPeople()
            ? " A person is all the rows with one "
                + unit.person()
                + " at one user, added or removed, so one who is at k users gets k times epsilon and counts k times. Row counts stay secret."
            : "");
  }

  static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
