package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Survival;
import java.util.Arrays;
import java.util.List;

/** Decodes the sum of every user's report into a result. */
public final class ResultReader {
  /**
   * A release states its errors for a group of this many rows, since the true number may be secret.
   */
  private static final long STATED_ROWS = 1000;

  private ResultReader() {}

  /** Takes the sum modulo 2^64, and the accuracy that was planned before the round. */
  public static Result read(
      ErrorForecast errors,
      long[] sumOfReports,
      long totalRows,
      Accuracy accuracy,
      Security security) {
    RoundPlan plan = errors.plan;
    if (sumOfReports.length != plan.dimension()) {
      throw new IllegalStateException("the reports do not have the query's dimension");
    }
    long multiplier = plan.multiplier();
    long[] sums = Arrays.stream(sumOfReports).map(sum -> Math.floorDiv(sum, multiplier)).toArray();
    errors.restore(sums);
    NoisyTotals totals = errors.totals(sums, totalRows);
    Answer answer = errors.readout.answer().apply(totals);
    List<String> header = header(errors.statistic);
    ResultTable table =
        header.isEmpty()
            ? null
            : new ResultTable(
                header, answer.table(), errors.parts(STATED_ROWS), plan.program().unit());
    return new Result(
        errors.readout.statistic(),
        errors.readout.title(),
        answer.estimates(),
        accuracy,
        totals.rows(),
        plan.users(),
        plan.collusion(),
        plan.mechanism(),
        plan.price().epsilon(),
        Guarantee.inWords(plan, security),
        table,
        answer.notes(),
        security,
        plan.price().delta(),
        plan.price().mu(),
        null);
  }

  private static List<String> header(Statistic statistic) {
    if (statistic instanceof Select select) {
      return select.outputs().stream().map(Select.Output::name).toList();
    }
    return statistic instanceof Survival survival ? survival.header() : List.of();
  }
}
