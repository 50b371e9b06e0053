package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.compile.internal.CompiledStatistic;
import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.compile.internal.ModelCompiler;
import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.GaussianPlan;
import dev.antiphon.protocol.plan.internal.PlannedQuery;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.totals.internal.data.StoredRows;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** Runs a fit's own programs, scales and readers, with seeded noise in place of the protocol's. */
public final class IdealFit {
  private static final double DEVIATION = Math.sqrt(1_160_065_014_765_500_848.0);

  private IdealFit() {}

  public static ModelFit of(Query query, UserData data, Random random) {
    return of(query, data, random, totals -> {});
  }

  static long noise(Random random) {
    return Math.round(random.nextGaussian() * DEVIATION) - GaussianPlan.standard().offset();
  }

  /** The same, with each round's totals spoilt. */
  static ModelFit of(Query query, UserData data, Random random, Consumer<long[]> spoil) {
    Model model = (Model) query.statistic();
    StoredRows rows = (StoredRows) data.arranged(model.unit().person());
    Fitter fitter = new Fitter(model, query.mu().orElseThrow());
    for (Optional<FitRound> round = fitter.next(); round.isPresent(); round = fitter.next()) {
      CompiledStatistic compiled = new ModelCompiler(model).compile(round.get());
      Price price =
          new Price(
              query.epsilon(), query.delta(), query.mu().orElseThrow(), round.get().fraction());
      RoundPlan plan =
          new RoundPlan(compiled.program(), price, query.mechanism(), List.of(0L), List.of(), 3, 2);
      PlannedQuery planned = new PlannedQuery(model, plan, compiled.readout());
      long[] noise = LongStream.generate(() -> noise(random)).limit(plan.dimension()).toArray();
      long[] totals = rows.totals(compiled.program(), model.columns(), rows.rows());
      spoil.accept(totals);
      long[] report = plan.report(totals, noise);
      fitter.take(
          planned.result(
              report,
              rows.rows(),
              planned.errors().accuracy(query.loss(), rows.rows()),
              Security.PASSIVE));
    }
    return fitter.fit().orElseThrow();
  }
}
