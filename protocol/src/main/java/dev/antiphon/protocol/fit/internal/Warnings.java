package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.compile.internal.Design;
import dev.antiphon.protocol.query.Family;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** Says why a fit cannot be trusted, from its noisy totals. */
final class Warnings {
  static final String NO_CONVERGENCE =
      "No convergence: the last rounds still moved by more than their noise. Narrow the bounds, or use fewer terms.";

  private final Layout layout;
  private final Solution solution;
  private final double people;
  private final SimpleMatrix matrix;

  /** The size of a change in the linear predictor that matters. */
  private final double scale;

  Warnings(Layout layout, Solution solution, double people) {
    this.layout = layout;
    this.solution = solution;
    this.people = people;
    Information information = solution.information();
    matrix = information.matrix(value -> Math.max(value, information.noise()));
    scale = layout.family() == Family.LINEAR ? Math.sqrt(solution.dispersion()) : 1;
  }

  /** {@code alone} is what a person would weigh in a logistic model with no terms, or else 0. */
  List<String> all(double alone) {
    List<String> warnings = new ArrayList<>();
    Information information = solution.information();
    boolean few =
        layout.spread(solution.noise(), matrix)
            > (layout.family() == Family.LINEAR ? 0.6 : 0.35) * scale;
    boolean faint = information.spectrum().greatest() < 3 * information.reach();
    // The search ends when the information looks clear, so the rounds after it must agree.
    boolean clear = information.isClear(2.5) && Information.of(solution.rounds()).isClear(1);
    List<String> separated =
        layout.family() == Family.LINEAR || faint ? List.of() : separated(alone);
    if (!separated.isEmpty()) {
      warnings.add(
          "Separation: " + String.join("; ", separated) + ". Merge keys, or leave a term out.");
    } else if (!clear && !faint) {
      warnings.add(
          "Collinear terms: the noise hides whether the rows tell apart "
              + collinear()
              + ". Leave one out, merge rare keys, or narrow the bounds.");
    } else if (few || !clear) {
      warnings.add(
          "Too few rows: at this epsilon the noise swamps a model of "
              + layout.size()
              + " coefficients. Use fewer "
              + (layout.family() == Family.HAZARDS ? "terms or pieces" : "terms")
              + ", or a greater epsilon.");
    }
    if (solution.clipped() - 2.5 * solution.clippedNoise() > 0.05 * people) {
      warnings.add(
          "Heavy clipping: more than 5% of the scores were cut down, which biases the fit. Narrow the bounds of what has long tails.");
    }
    if (warnings.isEmpty() && wanders()) {
      warnings.add(NO_CONVERGENCE);
    }
    return warnings;
  }

  private List<String> separated(double alone) {
    if (layout.weight(matrix) < 0.15 * alone * people) {
      return List.of("the terms predict the outcome almost perfectly");
    }
    List<String> found = new ArrayList<>();
    if (!layout.hasIntercept()) {
      return found;
    }
    Map<Integer, SimpleMatrix> references = new TreeMap<>();
    Map<Integer, String> names = new HashMap<>();
    layout
        .indicators()
        .forEach(
            j -> {
              SimpleMatrix level = new SimpleMatrix(layout.size(), 1);
              level.set(0, 0.5);
              level.set(j, 0.5);
              Design.Regressor regressor = layout.regressor(j);
              if (hasOneOutcome(level)) {
                found.add(regressor.name());
              }
              references.merge(regressor.term(), level, SimpleMatrix::plus);
              names.putIfAbsent(
                  regressor.term(),
                  "the first key of " + layout.model().terms().get(regressor.term()).get(0));
            });
    references.forEach(
        (term, others) -> {
          SimpleMatrix first = others.negative();
          first.set(0, first.get(0) + 1);
          if (layout.model().terms().get(term).size() == 1 && hasOneOutcome(first)) {
            found.add(names.get(term));
          }
        });
    return found.isEmpty()
        ? found
        : List.of(
            "the rows of "
                + String.join(", ", found)
                + " have too few "
                + (layout.family() == Family.LOGISTIC ? "of one outcome" : "events")
                + " to be told from none");
  }

  /**
   * The rows where a combination of the terms is 1, and not 0, expect their information in events
   * of the rarer kind, and their score is how far that is off.
   */
  private boolean hasOneOutcome(SimpleMatrix level) {
    double expected = 0;
    double score = 0;
    double variance = 0;
    for (Observation round : solution.rounds()) {
      SimpleMatrix seen = round.back().mult(level);
      double square = seen.dot(seen);
      expected += seen.dot(round.information().totals().mult(seen));
      score += seen.dot(round.score().totals());
      variance +=
          square
              * (square * Math.pow(round.information().noise(), 2)
                  + Math.pow(round.score().noise(), 2));
    }
    SimpleMatrix estimate = solution.estimate();
    double rarer =
        layout.family() == Family.LOGISTIC ? Math.signum(matrix.mult(estimate).get(0)) : -1;
    // With none, every round has pushed the level's coefficient further that way.
    double pushed = rarer * 4 * (level.dot(estimate) - level.get(0) * estimate.get(0));
    return pushed > 0.8
        && expected - rarer * score < Math.min(3.5, 1 + pushed) * Math.sqrt(variance);
  }

  /** Names the terms that weigh most in the direction that is least known. */
  private String collinear() {
    Information information = solution.information();
    SimpleMatrix direction =
        information.last().probe().frame().mult(information.spectrum().weakest());
    double most =
        IntStream.range(layout.hasIntercept() ? 1 : 0, layout.size())
            .mapToDouble(j -> Math.abs(direction.get(j)))
            .max()
            .orElse(0);
    List<String> names =
        new ArrayList<>(
            layout
                .slopes()
                .filter(j -> Math.abs(direction.get(j)) > most / 5)
                .mapToObj(j -> layout.regressor(j).name())
                .toList());
    if (names.size() < 2) {
      names.add(layout.family() == Family.HAZARDS ? "the pieces of the baseline" : "a constant");
    }
    return String.join(" and ", names);
  }

  /**
   * Returns whether the finishing rounds disagree by more than their noise, and by enough to
   * matter.
   */
  private boolean wanders() {
    Information information = solution.information();
    SimpleMatrix frame = information.last().probe().frame();
    SimpleMatrix inverse = information.inverse(value -> Math.max(value, information.noise()));
    double squares = 0;
    double distance = 0;
    for (Observation round : solution.rounds()) {
      SimpleMatrix off = matrix.mult(round.oneStep(inverse).minus(solution.estimate()));
      // The step from the round's coefficients also carries the noise of the information.
      double stepNoise =
          information.noise()
              * round.back().mult(round.probe().at().minus(solution.estimate())).normF()
              / round.score().noise();
      SimpleMatrix covariance =
          round
              .scoreNoise()
              .scale(1 + stepNoise * stepNoise)
              .plus(solution.dispersion() / 4, matrix);
      squares +=
          Spectrum.form(
              Spectrum.of(Spectrum.within(covariance, frame)).map(value -> 1 / value),
              frame.transpose().mult(off));
      distance =
          Math.max(distance, layout.length(round.probe().at().minus(solution.estimate()), matrix));
    }
    double freedom = layout.size() * (solution.rounds().size() - 1.0);
    return distance > scale
        || (distance > 0.25 * scale && squares > 1.5 * freedom + 7 * Math.sqrt(2 * freedom));
  }
}
