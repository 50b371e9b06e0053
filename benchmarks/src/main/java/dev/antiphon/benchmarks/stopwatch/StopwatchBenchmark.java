package dev.antiphon.benchmarks.stopwatch;

import dev.antiphon.benchmarks.cluster.LoopbackFederation;
import dev.antiphon.benchmarks.cluster.UserFolder;
import dev.antiphon.benchmarks.stopwatch.TableSwapper.Observation;
import dev.antiphon.benchmarks.stopwatch.ThresholdGuesser.Reading;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/**
 * Guesses from times alone which of two tables a node has, on a loopback federation of its own. A
 * threshold is fitted to the first half of a case's trials, and scored on the second.
 */
public final class StopwatchBenchmark {
  /** The chance that a run with no leak reports one, shared equally among its comparisons. */
  private static final double FALSE_ALARM = 0.01;

  private static final int RECENT = 3;

  private record Feature(String name, ToDoubleFunction<QueryTiming> seconds) {}

  private static final List<Feature> FEATURES =
      List.of(
          new Feature("request to release", QueryTiming::release),
          new Feature("/health, sum", QueryTiming::healthSum),
          new Feature("/health, mean", QueryTiming::healthMean),
          new Feature("/health, maximum", QueryTiming::healthMaximum),
          new Feature("/health, last slow answer", QueryTiming::lastSlowAnswer));

  private final BiConsumer<String, String> row;
  private final List<UnevenCase> cases = chosenCases();
  private final int trials = Integer.parseInt(System.getProperty("stopwatch.trials", "40"));
  private final int scored = trials / 2;
  private final int comparisons = cases.size() * FEATURES.size();
  private final double level = FALSE_ALARM / comparisons;
  private final List<String> toldApart = new ArrayList<>();

  private StopwatchBenchmark(BiConsumer<String, String> row) {
    this.row = row;
    if (trials < 2) {
      throw new IllegalArgumentException("stopwatch.trials must be 2 or more");
    }
  }

  /** Reports the right guesses for each case and feature, and then a verdict on them all. */
  public static void run(BiConsumer<String, String> row) throws IOException, InterruptedException {
    StopwatchBenchmark benchmark = new StopwatchBenchmark(row);
    // A node cannot change between protecting rows and people, so each has its own federation.
    benchmark.measure(false);
    benchmark.measure(true);
    benchmark.conclude();
  }

  private static List<UnevenCase> chosenCases() {
    List<String> names = UnevenCase.all().stream().map(UnevenCase::name).toList();
    String property = System.getProperty("stopwatch.cases");
    List<String> chosen = property == null ? names : List.of(property.split(",", -1));
    if (!names.containsAll(chosen)) {
      throw new IllegalArgumentException("the cases are " + names);
    }
    return UnevenCase.all().stream().filter(uneven -> chosen.contains(uneven.name())).toList();
  }

  private void measure(boolean person) throws IOException, InterruptedException {
    List<UnevenCase> ofUnit = cases.stream().filter(uneven -> uneven.person() == person).toList();
    if (ofUnit.isEmpty()) {
      return;
    }
    try (LoopbackFederation federation =
        new LoopbackFederation(2, "512m", users -> TableSwapper.furnish(users, ofUnit.get(0)))) {
      for (UnevenCase uneven : ofUnit) {
        score(uneven.name(), new TableSwapper(federation, uneven).observe(trials));
      }
      for (UserFolder user : federation.folders()) {
        row.accept(
            "Overruns of the clock of " + user.name() + (person ? ", on people" : ", on rows"),
            user.overruns());
      }
    }
  }

  private void score(String name, List<Observation> observations) {
    for (Feature feature : FEATURES) {
      List<Reading> readings =
          observations.stream()
              .map(seen -> new Reading(feature.seconds().applyAsDouble(seen.timing()), seen.isA()))
              .toList();
      List<Reading> centred = centred(readings);
      int right =
          ThresholdGuesser.fit(centred.subList(0, trials - scored))
              .right(centred.subList(trials - scored, trials));
      double p = ThresholdGuesser.pValue(right, scored);
      if (p <= level && !toldApart.contains(name)) {
        toldApart.add(name);
      }
      row.accept(
          name + ": " + feature.name(),
          String.format(
              Locale.ROOT,
              "%d of %d right, p = %.2g%s; medians %.1f ms for A, %.1f ms for B",
              right,
              scored,
              p,
              p <= level ? ", told apart" : "",
              1000 * median(readings, true, trials),
              1000 * median(readings, false, trials)));
    }
  }

  private void conclude() {
    String verdict;
    if (ThresholdGuesser.pValue(scored, scored) > level) {
      verdict = "none: with so few trials, even a perfect score could be chance";
    } else if (toldApart.isEmpty()) {
      verdict = "no better than chance";
    } else {
      verdict = "time tells the tables apart in: " + String.join(", ", toldApart);
    }
    row.accept(
        String.format(
            Locale.ROOT,
            "Verdict at p <= %.2g, which is %s over %d comparisons",
            level,
            FALSE_ALARM,
            comparisons),
        verdict);
  }

  /**
   * Measures each reading from halfway between the two tables' recent ones, since a fixed threshold
   * is blind while the JVMs warm up or the machine's load changes. Only earlier trials are used, so
   * no guess knows its own coin.
   */
  private static List<Reading> centred(List<Reading> readings) {
    List<Reading> centred = new ArrayList<>();
    for (Reading reading : readings) {
      List<Reading> earlier = readings.subList(0, centred.size());
      double middle = (median(earlier, true, RECENT) + median(earlier, false, RECENT)) / 2;
      centred.add(new Reading(Double.isNaN(middle) ? 0 : reading.value() - middle, reading.isA()));
    }
    return centred;
  }

  /** Returns the median of one table's last few readings, or NaN if it has none. */
  private static double median(List<Reading> readings, boolean ofA, int last) {
    double[] all =
        readings.stream().filter(one -> one.isA() == ofA).mapToDouble(Reading::value).toArray();
    double[] values = Arrays.stream(all).skip(Math.max(0, all.length - last)).sorted().toArray();
    return values.length == 0 ? Double.NaN : values[values.length / 2];
  }
}
