package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.compile.internal.Design;
import dev.antiphon.protocol.compile.internal.ModelCompiler;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/** Takes scaled coefficients to the data's units, and gives them their names. */
final class DataUnits {
  private static final double NORMAL = 1.959964;

  /** The logarithm of the greatest ratio that is shown. */
  private static final double MOST_LOG = 690;

  /** A coefficient is {@code weights * scaled + constant}. */
  private record Named(String name, SimpleMatrix weights, double constant) {
    Named plus(String newName, Named other) {
      return new Named(newName, weights.plus(other.weights), constant + other.constant);
    }
  }

  private final Layout layout;
  private final List<Named> named = new ArrayList<>();

  DataUnits(Layout layout, List<Double> cuts) {
    this.layout = layout;
    ModelCompiler compiled = layout.compiled();
    SimpleMatrix weights = own(0);
    layout
        .slopes()
        .forEach(
            j ->
                weights.set(
                    j,
                    -compiled.response.half()
                        * layout.regressor(j).scale().centre()
                        / layout.regressor(j).scale().half()));
    Named intercept =
        new Named(
            "(Intercept)",
            weights,
            compiled.response.centre()
                - compiled.offsetCentre
                - StrictMath.log(compiled.time.half()));
    Optional<Design.Reference> reference = compiled.design.reference();
    if (layout.family() == Family.HAZARDS) {
      for (int piece = 0; piece <= cuts.size(); piece++) {
        String name =
            "(Baseline "
                + time(piece == 0 ? 0 : cuts.get(piece - 1))
                + " to "
                + time(piece == cuts.size() ? 1 : cuts.get(piece))
                + ")";
        named.add(
            intercept.plus(
                name,
                new Named("", own(layout.columns() + piece - 1).scale(piece == 0 ? 0 : 1), 0)));
      }
    } else if (layout.model().intercept()) {
      named.add(intercept);
    }
    boolean first = true;
    for (int j : layout.slopes().toArray()) {
      Design.Regressor regressor = layout.regressor(j);
      Named slope = new Named(regressor.name(), own(j).divide(regressor.scale().half()), 0);
      boolean everyKey = reference.filter(one -> one.term() == regressor.term()).isPresent();
      if (everyKey && first) {
        named.add(
            new Named(reference.orElseThrow().name(), intercept.weights(), intercept.constant()));
        first = false;
      }
      named.add(everyKey ? intercept.plus(slope.name(), slope) : slope);
    }
  }

  /**
   * With a warning, each variance gains what makes its interval reach no effect, and a unit of each
   * scaled coefficient, so that it does not rule one out either.
   */
  ModelFit fit(Solution solution, double people, int rounds, List<String> warnings) {
    SimpleMatrix change = new SimpleMatrix(layout.size(), named.size());
    IntStream.range(0, named.size())
        .forEach(i -> change.insertIntoThis(0, i, named.get(i).weights()));
    SimpleMatrix noise = Spectrum.within(solution.noise(), change);
    SimpleMatrix whole = Spectrum.within(solution.sampling(), change).plus(noise);
    SimpleMatrix covariance = whole.plus(whole.transpose()).scale(0.5);
    List<ModelFit.Coefficient> coefficients = new ArrayList<>();
    for (int i = 0; i < named.size(); i++) {
      double estimate = named.get(i).weights().dot(solution.estimate()) + named.get(i).constant();
      double doubt =
          warnings.isEmpty()
              ? 0
              : Math.pow(estimate / NORMAL, 2) + Math.pow(named.get(i).weights().normF(), 2);
      covariance.set(i, i, Math.abs(covariance.get(i, i)) + doubt);
      coefficients.add(
          coefficient(
              named.get(i).name(),
              estimate,
              Math.sqrt(covariance.get(i, i)),
              Math.sqrt(Math.abs(noise.get(i, i)))));
    }
    double half = layout.compiled().response.half();
    return new ModelFit(
        layout.family(),
        coefficients,
        Arrays.stream(covariance.toArray2())
            .map(row -> Arrays.stream(row).boxed().toList())
            .toList(),
        layout.compiled().design.levels(),
        Math.round(people),
        Math.round(Math.max(0, Math.min(people, solution.clipped()))),
        layout.hasDispersion() && !layout.clustered()
            ? Double.valueOf(solution.dispersion() * half * half)
            : null,
        rounds,
        warnings);
  }

  private ModelFit.Coefficient coefficient(
      String name, double estimate, double error, double noise) {
    double low = estimate - NORMAL * error;
    double high = estimate + NORMAL * error;
    return new ModelFit.Coefficient(
        name, estimate, error, noise, low, high, ratio(estimate), ratio(low), ratio(high));
  }

  private @Nullable Double ratio(double logarithm) {
    return layout.family().ratio().isEmpty() ? null : StrictMath.exp(Math.min(logarithm, MOST_LOG));
  }

  /** Returns the weights of one coefficient alone, in the response's units. */
  private SimpleMatrix own(int place) {
    SimpleMatrix weights = new SimpleMatrix(layout.size(), 1);
    weights.set(place, layout.compiled().response.half());
    return weights;
  }

  private String time(double scaled) {
    Design.Scale time = layout.compiled().time;
    return new BigDecimal(time.centre() + scaled * time.half(), new MathContext(4))
        .stripTrailingZeros()
        .toPlainString();
  }
}
