package dev.antiphon.protocol.fit.internal;

import dev.antiphon.protocol.compile.internal.Design;
import dev.antiphon.protocol.compile.internal.ModelCompiler;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * What is public about a model's scaled coefficients: the intercept, the regressors, and then the
 * further pieces of time.
 */
record Layout(Model model, ModelCompiler compiled) {
  int size() {
    return compiled.size();
  }

  /** Returns how many of them are not further pieces. */
  int columns() {
    return size() - model.pieces() + 1;
  }

  Family family() {
    return model.family();
  }

  PrivacyUnit unit() {
    return model.unit();
  }

  boolean hasIntercept() {
    return compiled.design.hasIntercept();
  }

  boolean hasLogLink() {
    return family() == Family.POISSON || family() == Family.HAZARDS;
  }

  /** Returns whether a person may have several rows, which are then not independent. */
  boolean clustered() {
    return unit().maxRows() > 1;
  }

  /** Returns whether the spread of the scores does not follow from the information. */
  boolean hasDispersion() {
    return clustered() || family() == Family.LINEAR || family() == Family.POISSON;
  }

  /** Returns whether a level's coefficient is its whole effect, as it is with no interaction. */
  boolean isAdditive() {
    return model.terms().stream().allMatch(term -> term.size() == 1);
  }

  /** Returns a first guess at a person's rows. */
  double usualRows() {
    return Math.sqrt(unit().maxRows());
  }

  /** Returns the places of the regressors. */
  IntStream slopes() {
    return IntStream.range(hasIntercept() ? 1 : 0, columns());
  }

  /** Returns the places of the intercept and of the further pieces. */
  IntStream baseline() {
    return IntStream.range(0, size()).filter(j -> j == 0 ? hasIntercept() : j >= columns());
  }

  IntStream indicators() {
    return slopes().filter(j -> regressor(j).indicator());
  }

  Design.Regressor regressor(int place) {
    return compiled.design.regressors().get(hasIntercept() ? place - 1 : place);
  }

  /**
   * Returns the sum of the rows' weights, from their information; with no intercept, a part of it.
   */
  double weight(SimpleMatrix information) {
    return hasIntercept() ? information.get(0, 0) : information.diag().elementMax();
  }

  /**
   * Returns how far a change of the coefficients moves the linear predictor, as a root mean square.
   */
  double length(SimpleMatrix change, SimpleMatrix information) {
    return Math.sqrt(Spectrum.form(information, change) / weight(information));
  }

  /** The same for a random change with this covariance. */
  double spread(SimpleMatrix covariance, SimpleMatrix information) {
    return Math.sqrt(Math.max(0, covariance.mult(information).trace()) / weight(information));
  }
}
