package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.query.Family;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * Newton's method on noisy totals. It searches in cheap rounds until its steps are small and the
 * information is clear. It then finishes in a few dear rounds, whose one-step estimates it
 * averages. Each round's frame whitens what is known of the information, so that the noise is round
 * where the information is.
 */
final class Newton {
  static final int FINISHING_ROUNDS = 4;

  private static final int SEARCH_SHARE = 30;

  /** The search ends when no more than this is left. */
  private static final int FINISHING_SHARE = 620;

  private final Layout layout;
  private final double mu;

  /** The rounds whose information may be pooled, and of them the finishing ones. */
  private final List<Observation> pooled = new ArrayList<>();

  private final List<Observation> finishing = new ArrayList<>();

  private SimpleMatrix at;
  private SimpleMatrix frame;
  private @Nullable Information information;

  /** For one person: the trace of the information in the frame, and the sum of its weights. */
  private double trace;

  private double weight;

  /** The spread of the scores over the information. */
  private double dispersion;

  private int searched;
  private int finished;
  private boolean found;
  private boolean wasClear;
  private double informationPart = 0.3;

  Newton(
      Layout layout,
      double mu,
      SimpleMatrix start,
      SimpleMatrix frame,
      double weight,
      double dispersion) {
    this.layout = layout;
    this.mu = mu;
    at = start;
    this.frame = frame;
    this.weight = weight * layout.usualRows();
    this.dispersion = dispersion * layout.usualRows();
    trace = (0.6 * layout.columns() + (layout.columns() < layout.size() ? 1.5 : 0)) * this.weight;
  }

  boolean isDone() {
    return finished == FINISHING_ROUNDS;
  }

  /** Returns about how many rounds are to come. */
  int roundsAhead() {
    return FINISHING_ROUNDS - finished + (found ? 0 : Math.max(1, 6 - searched));
  }

  /**
   * Radii are multiples of the root mean square norms. They widen with the rows and the budget, so
   * that the fit tends to the exact one.
   */
  Probe probe(int left, double people) {
    found |= left < FINISHING_SHARE;
    double wider =
        Math.sqrt(
            Math.max(
                1,
                mu
                    * Math.sqrt(people / layout.size())
                    / (layout.unit().protectsPeople() ? 12 : 24)));
    double usual = Math.sqrt(trace * dispersion);
    double multiple =
        switch (layout.family()) {
          case LINEAR -> 5;
          case POISSON -> 9;
          case LOGISTIC, HAZARDS -> layout.clustered() ? 5 : 4;
        };
    // However rare an event is, its score must mostly fit.
    double ofEvent = layout.family() == Family.LINEAR ? 0 : 1.2 * Math.sqrt(trace / weight);
    double factorRadius =
        wider * Math.sqrt(trace) * (found ? 2.2 : 1.7) * (layout.clustered() ? 1.2 : 1);
    if (found) {
      double spread = layout.clustered() ? 0.15 : layout.hasDispersion() ? 0.05 : 0.002;
      return new Probe(
          at,
          frame,
          wider * Math.max(multiple * usual, ofEvent),
          factorRadius,
          left / (FINISHING_ROUNDS - finished++),
          new Probe.Division(informationPart, spread, 0.005, 0.02));
    }
    double radius =
        searched++ == 0
            ? Math.max(1.8 * usual, ofEvent)
            : wider * Math.max(multiple * usual * (layout.hasDispersion() ? 0.6 : 0.75), ofEvent);
    return new Probe(
        at,
        frame,
        radius,
        factorRadius,
        SEARCH_SHARE,
        new Probe.Division(0.55, layout.hasDispersion() ? 0.15 : 0.002, 0.025, 0.005));
  }

  void take(Observation round, double people) {
    if (found) {
      finishing.add(round);
    }
    Information known = pool(round);
    information = known;
    DoubleUnaryOperator mended =
        found ? floored(known) : value -> Math.max(value, 0) + 0.7 * known.reach();
    SimpleMatrix matrix = known.matrix(mended);
    SimpleMatrix inverse = known.inverse(mended);
    SimpleMatrix seen = known.seen();
    double before = dispersion;
    learnDispersion(found ? finishing : List.of(round), known);
    double growth = 1;
    if (found) {
      at = at.plus(shortened(estimate(inverse).minus(at), matrix, 1));
    } else {
      growth =
          search(
              round,
              matrix,
              inverse,
              (wasClear || known.isClear(5)) && known.isClear(2.5) && dispersion > before / 2);
      wasClear = known.isClear(2.5);
      informationPart =
          Math.max(
              0.06,
              Math.min(
                  0.3, 0.25 * known.reach() / Math.max(known.spectrum().least(), known.noise())));
      if (searched > 2
          && Math.abs(StrictMath.log(Math.max(known.spectrum().greatest() / people, 1e-9))) < 1.3) {
        pooled.add(round);
      }
    }
    weight =
        growth
            * Math.max(layout.weight(seen), layout.weight(known.matrix(value -> known.noise())))
            / people;
    whiten(matrix.scale(growth / people));
    trace = Math.max(0.5, Spectrum.within(seen, frame).trace() * growth / people);
  }

  /** Returns the fit so far, if any round has been seen. */
  Optional<Solution> solution() {
    Information known = information;
    if (known == null || finishing.isEmpty()) {
      return Optional.empty();
    }
    SimpleMatrix inverse = known.inverse(floored(known));
    double[] weights = weights(inverse);
    SimpleMatrix scoreNoise = new SimpleMatrix(layout.size(), layout.size());
    for (int i = 0; i < weights.length; i++) {
      scoreNoise = scoreNoise.plus(weights[i] * weights[i], finishing.get(i).scoreNoise());
    }
    // The information is itself noisy, so the errors take it as somewhat less.
    SimpleMatrix wary = known.inverse(value -> Math.max(value - known.noise() / 2, known.noise()));
    SimpleMatrix sampling =
        layout.clustered() ? Spectrum.within(outerProduct(), wary) : wary.scale(dispersion);
    return Optional.of(
        new Solution(
            estimate(inverse),
            sampling,
            Spectrum.within(scoreNoise, wary),
            dispersion,
            known,
            List.copyOf(finishing)));
  }

  private static DoubleUnaryOperator floored(Information known) {
    return value -> Math.max(value, 0.7 * known.reach());
  }

  /** Takes a step, and returns by what factor that should change the information. */
  private double search(
      Observation round, SimpleMatrix matrix, SimpleMatrix inverse, boolean settled) {
    // A score that is mostly noise is mostly ignored, so that the search settles.
    double signal =
        Math.pow(round.score().totals().normF() / round.score().noise(), 2) / layout.size();
    double trusted = searched < 3 ? 1 : Math.max(0.35, 1 - 1 / signal);
    SimpleMatrix score = round.ownScore().scale(trusted);
    SimpleMatrix step = inverse.mult(score);
    double growth = 1;
    if (layout.hasLogLink() && layout.hasIntercept()) {
      // The intercept can be solved for exactly, which matters when the mean is far off.
      double excess = score.get(0) / matrix.get(0, 0);
      growth = Math.max(0.2, Math.min(5, 1 + excess));
      step.set(0, step.get(0) - excess);
      step = shortened(step.divide(Math.max(1, growth)), matrix, 0.7);
      step.set(0, step.get(0) + StrictMath.log(growth));
    } else {
      step = shortened(step, matrix, layout.hasLogLink() ? 0.7 : 1.5);
    }
    SimpleMatrix noise = Spectrum.within(round.scoreNoise(), inverse);
    double scale = layout.family() == Family.LINEAR ? Math.sqrt(dispersion) : 1;
    SimpleMatrix taken = step.divide(trusted);
    found =
        settled
            && searched >= 3
            && layout.length(taken, matrix)
                < Math.max(0.25 * scale, 1.3 * layout.spread(noise, matrix))
            && layout
                .indicators()
                .allMatch(
                    j ->
                        Math.abs(taken.get(j))
                            < Math.max(0.15 * scale, 1.5 * Math.sqrt(noise.get(j, j))));
    at = at.plus(step);
    return growth;
  }

  /**
   * Limits a step in the linear predictor, as a root mean square and for each level, unless the
   * model is linear.
   */
  private SimpleMatrix shortened(SimpleMatrix step, SimpleMatrix matrix, double most) {
    double ofLevels = layout.indicators().mapToDouble(j -> Math.abs(step.get(j))).max().orElse(0);
    return layout.family() == Family.LINEAR
        ? step
        : step.scale(
            most
                / Math.max(
                    most,
                    Math.max(layout.length(step, matrix), layout.isAdditive() ? ofLevels : 0)));
  }

  /** A linear model has one information everywhere. Another's is pooled only from nearby. */
  private Information pool(Observation round) {
    Information own = Information.of(List.of(round));
    SimpleMatrix matrix = own.matrix(value -> Math.max(value, own.reach()));
    Stream<Observation> near =
        pooled.stream()
            .filter(
                other -> {
                  SimpleMatrix away = other.probe().at().minus(at);
                  return layout.family() == Family.LINEAR
                      || (layout.length(away, matrix) < 0.3
                          && layout.indicators().allMatch(j -> Math.abs(away.get(j)) < 0.2));
                });
    return Information.of(
        Stream.concat(near, found ? finishing.stream() : Stream.of(round)).toList());
  }

  /** A spread that is lost in its noise can only narrow the radius, or else that would run away. */
  private void learnDispersion(List<Observation> rounds, Information known) {
    if (!layout.hasDispersion()) {
      return;
    }
    SimpleMatrix seen = known.seen();
    double spread = 0;
    double variance = 0;
    double traces = 0;
    for (Observation round : rounds) {
      spread += round.spread().totals().trace();
      variance +=
          round.spread().noise() * round.spread().noise() * round.spread().totals().getNumRows();
      traces += Spectrum.within(seen, round.probe().frame()).trace();
    }
    double noise = Math.sqrt(variance);
    traces = Math.max(traces, known.reach());
    dispersion =
        Math.max(
            1e-12,
            spread > 2 * noise
                ? spread / traces
                : Math.min(dispersion, (Math.max(spread, 0) + noise) / traces));
  }

  /**
   * A rare level is not whitened fully, or its rows would all be clipped. Nor is a direction in
   * which the terms are collinear, or the frame would grow without end. Nor is the baseline of
   * hazards, which leaves more of a score's norm to the terms.
   */
  private void whiten(SimpleMatrix matrix) {
    double weights = layout.weight(matrix);
    SimpleMatrix ridged = matrix.plus(1e-7 * weights, SimpleMatrix.identity(layout.size()));
    layout
        .indicators()
        .forEach(j -> ridged.set(j, j, ridged.get(j, j) + 2 * weights / layout.size()));
    Spectrum whole =
        Spectrum.of(
            Spectrum.within(
                ridged.plus(layout.family() == Family.HAZARDS ? 0.5 : 0, ofBaseline(ridged)),
                frame));
    frame =
        frame.mult(whole.map(value -> 1 / Math.sqrt(Math.max(value, 1e-12 * whole.greatest()))));
  }

  /** Returns the part of the information that the intercept and the pieces of time account for. */
  private SimpleMatrix ofBaseline(SimpleMatrix matrix) {
    SimpleMatrix rest = matrix;
    for (int j : layout.baseline().toArray()) {
      SimpleMatrix column = rest.getColumn(j);
      rest = rest.minus(column.mult(column.transpose()).divide(column.get(j)));
    }
    return matrix.minus(rest);
  }

  private SimpleMatrix estimate(SimpleMatrix inverse) {
    double[] weights = weights(inverse);
    SimpleMatrix mean = new SimpleMatrix(layout.size(), 1);
    for (int i = 0; i < weights.length; i++) {
      mean = mean.plus(weights[i], finishing.get(i).oneStep(inverse));
    }
    return mean;
  }

  private double[] weights(SimpleMatrix inverse) {
    double[] precisions =
        finishing.stream()
            .mapToDouble(round -> 1 / inverse.mult(round.scoreNoise()).trace())
            .toArray();
    double sum = Arrays.stream(precisions).sum();
    return Arrays.stream(precisions).map(precision -> precision / sum).toArray();
  }

  /**
   * Returns the sum of the outer products of people's scores, with no eigenvalue under its noise.
   */
  private SimpleMatrix outerProduct() {
    Observation last = finishing.get(finishing.size() - 1);
    SimpleMatrix sum = new SimpleMatrix(layout.size(), layout.size());
    for (Observation round : finishing) {
      sum =
          sum.plus(
              Spectrum.within(round.spread().totals(), round.back().mult(last.probe().frame())));
    }
    double noise = last.spread().noise() / Math.sqrt(finishing.size());
    return Spectrum.within(
        Spectrum.of(sum.divide(finishing.size())).map(value -> Math.max(value, noise)),
        last.back());
  }
}
