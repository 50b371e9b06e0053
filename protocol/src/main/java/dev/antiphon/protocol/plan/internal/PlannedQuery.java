package dev.antiphon.protocol.plan.internal;

import dev.antiphon.protocol.compile.internal.CompiledStatistic;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.estimate.internal.ErrorForecast;
import dev.antiphon.protocol.estimate.internal.Readout;
import dev.antiphon.protocol.estimate.internal.ResultReader;
import dev.antiphon.protocol.law.internal.DivisibleNoise;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.law.internal.NoiseLaw;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.law.internal.StaircaseNoise;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.DivisiblePlan;
import dev.antiphon.protocol.noise.NoisePlan;
import dev.antiphon.protocol.noise.TailedPlan;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.Statistic;
import java.util.Optional;

/** A statistic's certified plan, and the errors that it will give. */
public record PlannedQuery(RoundPlan plan, ErrorForecast errors) {
  public PlannedQuery(Statistic statistic, RoundPlan plan, Readout readout) {
    this(plan, new ErrorForecast(statistic, plan, readout));
  }

  /** Builds and certifies the plan that a server would propose for a query. */
  public static PlannedQuery of(Query query, int users, int collusion) {
    CompiledStatistic compiled = StatisticCompiler.compile(query.statistic());
    NoiseShape shape = new NoiseShape(query, compiled);
    RoundPlan plan =
        new RoundPlan(
            compiled.program(),
            shape.shaped().price(),
            query.mechanism(),
            shape.shaped().narrowSteps(),
            shape.periodBits(users, collusion),
            users,
            collusion);
    return new PlannedQuery(query.statistic(), plan, compiled.readout());
  }

  /** Decodes the sum, modulo 2^64, of every user's report. */
  public Result result(long[] sumOfReports, long totalRows, Accuracy accuracy, Security security) {
    return ResultReader.read(errors, sumOfReports, totalRows, accuracy, security);
  }

  /** Returns the plan from which the first totals' core is cut, if they have one staircase. */
  public Optional<NoisePlan> whole() {
    return firstLaw(StaircaseNoise.class).map(StaircaseNoise::whole);
  }

  /** Returns the plan of the first totals' noise, if that is one staircase. */
  public Optional<TailedPlan> joint() {
    return firstLaw(StaircaseNoise.class).map(StaircaseNoise::plan);
  }

  /** Returns the plan of each user's piece of the first totals' noise, under divisible. */
  public Optional<DivisiblePlan> divisible() {
    return firstLaw(DivisibleNoise.class).map(DivisibleNoise::plan);
  }

  /** Returns the law of the first totals, if it is of this type. */
  public <T extends NoiseLaw> Optional<T> firstLaw(Class<T> type) {
    return plan.blocks().stream()
        .findFirst()
        .map(NoiseBlock::law)
        .filter(type::isInstance)
        .map(type::cast);
  }
}
