package dev.antiphon.simulator.internal.trial;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.simulator.internal.audit.Interval;
import dev.antiphon.simulator.internal.audit.Verdict;
import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.ideal.BuiltIn;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.internal.ideal.RotatedLaw;
import dev.antiphon.simulator.internal.network.Plans;
import dev.antiphon.simulator.model.Setting;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One row of the results.
 *
 * @param scenario what was run
 * @param values its settings and figures; a figure that is unknown or not finite is absent
 * @param intervals the 95% intervals of the figures that were sampled
 * @param density its histograms, if they were asked for
 */
public record ResultRow(
    Scenario scenario,
    Map<Field, Object> values,
    Map<Field, Interval> intervals,
    @Nullable Density density) {
  private static final double Z_95 = 1.96;

  /** Sets a scenario's findings beside its closed forms. */
  public static ResultRow of(Scenario scenario, Findings findings, Catalog catalog) {
    Double range = scenario.range();
    ResultRow line =
        new ResultRow(
            scenario,
            Field.settingsOf(scenario),
            new EnumMap<>(Field.class),
            range == null ? null : new Density(range, findings.counts()));
    findings.moments().forEach(line::putMeasured);
    Moments cost = findings.moments().get(Field.MEASURED_COST);
    if (cost != null) {
      line.put(Field.STANDARD_ERROR, cost.standardError());
    }
    Delta delta = scenario.delta();
    if (line.values.containsKey(Field.GUESSED)) {
      line.put(
          Field.GUESS_LIMIT,
          Verdict.guessLimit(
              scenario.epsilon().doubleValue(), delta == null ? 0 : delta.doubleValue()));
    }
    if (scenario.cheating() != null) {
      // Its noise is a count's, and the closed forms are those of a sum.
      return line;
    }
    Setting setting = scenario.setting(catalog);
    double bound = BuiltIn.centralCost(scenario.mechanism(), setting);
    line.put(Field.OPTIMAL_COST, bound);
    if (cost != null) {
      line.putMeasured(
          Field.COST_RATIO,
          new Moments(cost.count(), cost.mean() / bound, cost.variance() / bound / bound));
    }
    if (!Plans.apply(scenario)) {
      catalog
          .mechanism(scenario.mechanism())
          .expectedCost(setting)
          .ifPresent(expected -> line.put(Field.EXPECTED_COST, expected));
    } else if (!line.values.containsKey(Field.EXPECTED_COST)) {
      // Rounds that completed have told the plans of their survivors, which are the ones that ran.
      line.put(Field.EXPECTED_COST, Plans.of(scenario.mechanism(), setting).expectedCost());
    }
    if (line.values.containsKey(Field.NOISE_WIDTH)
        && scenario.mechanism().equals(BuiltIn.ROTATED.label())) {
      line.put(Field.EXPECTED_NOISE_WIDTH, new RotatedLaw(setting).width());
    }

    return line;
  }

  public OptionalDouble number(Field field) {
    return values.get(field) instanceof Number number
        ? OptionalDouble.of(number.doubleValue())
        : OptionalDouble.empty();
  }

  private void putMeasured(Field field, Moments moments) {
    double mean = moments.mean();
    double margin = Z_95 * moments.standardError();
    Interval interval = new Interval(mean - margin, mean + margin);
    if (field.kind() == Field.Kind.SHARE) {
      long hits = Math.round(mean * moments.count());
      mean = (double) hits / moments.count();
      interval = Interval.exact(hits, moments.count(), 0.025);
    } else if (field == Field.NOISE_WIDTH) {
      mean = Math.sqrt(mean);
      interval = new Interval(Math.sqrt(Math.max(0, interval.low())), Math.sqrt(interval.high()));
    }
    put(field, mean);
    if (Double.isFinite(interval.high()) && interval.low() < interval.high()) {
      intervals.put(field, interval);
    }
  }

  private void put(Field field, double value) {
    if (Double.isFinite(value)) {
      // Twelve digits leave out the rounding of a long sum, so that a mean of 8.85 reads as such.
      values.put(field, new BigDecimal(value).round(new MathContext(12)).doubleValue());
    }
  }
}
