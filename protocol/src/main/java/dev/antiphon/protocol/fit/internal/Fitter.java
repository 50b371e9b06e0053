package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.compile.internal.FitRound;
import dev.antiphon.protocol.compile.internal.ModelCompiler;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.Result;
import java.util.Objects;
import java.util.Optional;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each round of a fit from the releases of those before it, and reads the fit from them
 * all. It is deterministic, so the same releases always lead to the same rounds.
 */
public final class Fitter {
  private final Layout layout;
  private final double mu;
  private final PieceSearch pieces;
  private @Nullable Newton newton;
  private @Nullable Probe asked;
  private int left = FitRound.WHOLE;
  private int rounds;

  /** The noisy counts so far, each times its precision, and the sum of the precisions. */
  private double counts;

  private double precision;

  /** What a row would weigh in a logistic model with no terms, at the least. */
  private double alone;

  public Fitter(Model model, Mu mu) {
    layout = new Layout(model, new ModelCompiler(model));
    this.mu = mu.doubleValue();
    pieces = new PieceSearch(model.pieces(), layout.size());
  }

  /** Returns the next round, if there is one. Its share is spent, whatever becomes of it. */
  public Optional<FitRound> next() {
    Probe probe;
    if (layout.family() == Family.HAZARDS && !pieces.isDone()) {
      probe = pieces.probe();
    } else if (newton().isDone()) {
      return Optional.empty();
    } else {
      probe = newton().probe(left, people());
    }
    asked = probe;
    left -= probe.share();
    return Optional.of(probe.round(layout.unit(), pieces.cuts()));
  }

  /** Takes the release of the round that was last returned. */
  public void take(Result release) {
    Observation round = Objects.requireNonNull(asked).read(release, layout.unit());
    rounds++;
    double weight = 1 / (round.counted().noise() * round.counted().noise());
    counts += weight * round.counted().value();
    precision += weight;
    if (newton == null) {
      pieces.take(round);
      return;
    }
    if (rounds == 1 && layout.family() == Family.LOGISTIC && layout.hasIntercept()) {
      // At coefficients of zero, the intercept's score is the events less half the rows.
      double rarer =
          Math.max(
              0, 0.5 - (Math.abs(round.score().value()) + 2 * round.score().noise()) / people());
      alone = rarer * (1 - rarer);
    }
    newton.take(round, people());
  }

  /** Returns about how many rounds follow the one that was last returned. */
  public int roundsAhead() {
    return newton == null ? 10 : newton.roundsAhead();
  }

  /** Returns about what fraction of its rounds are done. */
  public double progress() {
    return rounds / (rounds + roundsAhead() + 1.0);
  }

  /** Returns the fit, unless every finishing round was lost. */
  public Optional<ModelFit> fit() {
    return newton()
        .solution()
        .map(
            solution ->
                new DataUnits(layout, pieces.cuts())
                    .fit(
                        solution,
                        people(),
                        rounds,
                        new Warnings(layout, solution, people()).all(alone)));
  }

  /** Returns a fit as a result, with what the release of one of its rounds says of the users. */
  public Result result(ModelFit fit, Result round) {
    Accuracy own = round.accuracy();
    double error =
        fit.coefficients().stream()
            .mapToDouble(ModelFit.Coefficient::noiseError)
            .max()
            .orElseThrow();
    double curator = error * own.curatorError() / own.expectedError();
    Accuracy accuracy =
        new Accuracy(
            Loss.squared().name(),
            error * error,
            curator * curator,
            error,
            curator,
            curator * Math.sqrt(round.users()),
            curator * mu,
            1,
            round.epsilon(),
            own.certifiedEpsilon(),
            own.log2Delta());
    return new Result(
        "fit",
        round.title(),
        fit.coefficients().stream()
            .map(one -> new Estimate(one.term(), one.estimate(), one.low(), one.high()))
            .toList(),
        accuracy,
        round.rows(),
        round.users(),
        round.collusion(),
        round.mechanism(),
        round.epsilon(),
        round.guarantee(),
        null,
        fit.warnings(),
        round.security(),
        round.delta(),
        round.mu(),
        fit);
  }

  /** It is never below its own noise. */
  private double people() {
    return precision == 0 ? 1 : Math.max(counts / precision, Math.max(1, 1 / Math.sqrt(precision)));
  }

  private Newton newton() {
    if (newton == null) {
      SimpleMatrix start = new SimpleMatrix(layout.size(), 1);
      SimpleMatrix frame = SimpleMatrix.identity(layout.size());
      double mean = layout.hasIntercept() ? layout.compiled().mostCount / 4 : 1;
      newton =
          switch (layout.family()) {
            case LINEAR -> new Newton(layout, mu, start, frame, 1, 1 / 3.0);
            case LOGISTIC -> new Newton(layout, mu, start, frame, 0.25, 1);
            case POISSON -> {
              start.set(0, StrictMath.log(mean));
              yield new Newton(
                  layout, mu, start, frame, mean, Math.max(1, layout.compiled().mostCount / 4));
            }
            case HAZARDS ->
                new Newton(
                    layout,
                    mu,
                    pieces.start(people()),
                    pieces.frame(0.6 * Math.sqrt(layout.model().pieces()), 1),
                    pieces.risk(people()),
                    1);
          };
    }
    return newton;
  }
}
