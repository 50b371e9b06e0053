package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.totals.internal.FitPart;
import dev.antiphon.protocol.totals.internal.data.ProgramTally;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A regression model. Its fit needs Gaussian noise, and is one query of several rounds.
 *
 * @param frame the rows
 * @param family its kind
 * @param response what is explained; for hazards, whether a row's time ends in the event
 * @param time that time, or the exposure of a Poisson count, and otherwise {@link Expression#ONE}
 * @param offset what a Poisson model adds to its linear predictor, and otherwise {@link #NO_OFFSET}
 * @param terms the variables of each term, of which an interaction has several
 * @param intercept whether it has one, as hazards always do
 * @param pieces into how many pieces the baseline of hazards is cut, and otherwise 1
 */
public record Model(
    @JsonProperty(required = true) Frame frame,
    @JsonProperty(required = true) Family family,
    @JsonProperty(required = true) Expression response,
    @JsonProperty(required = true) Expression time,
    @JsonProperty(required = true) Expression offset,
    @JsonProperty(required = true) List<List<Variable>> terms,
    @JsonProperty(required = true) boolean intercept,
    @JsonProperty(required = true) int pieces)
    implements Formulated {
  /** The most rounds of a fit. */
  public static final int MAX_ROUNDS = 24;

  /** The most terms, and the most coefficients. */
  public static final int MAX_TERMS = FitPart.MAX_COEFFICIENTS;

  /** The offset of a model with none. */
  public static final Expression NO_OFFSET = Expression.leaf(Operator.NUMBER, "0");

  /** How a variable is written, which decides whether a number is a factor. */
  public enum Form {
    /** Bare: a column with keys is a factor. */
    PLAIN,
    /** In {@code I(...)}: a number stays one. */
    AS_IS,
    /** In {@code factor(...)}. */
    FACTOR
  }

  /**
   * A value of a row. Anything but a number or a date is a factor, whose first key is the
   * reference.
   *
   * @param value what is read
   * @param form how it is written
   */
  public record Variable(
      @JsonProperty(required = true) Expression value, @JsonProperty(required = true) Form form) {
    /** Returns it as a formula has it. */
    @Override
    public String toString() {
      return switch (form) {
        case PLAIN -> name(value);
        case AS_IS -> "I(" + value + ")";
        case FACTOR -> "factor(" + name(value) + ")";
      };
    }
  }

  /** Copies the terms, and refuses what the family does not have. */
  public Model {
    terms = terms.stream().map(List::copyOf).toList();
    Checks.size("terms", terms.size(), intercept ? 0 : 1, MAX_TERMS);
    terms.forEach(term -> Checks.size("variables in a term", term.size(), 1, MAX_TERMS));
    boolean hazards = family == Family.HAZARDS;
    Checks.size("pieces of time", pieces, 1, hazards ? 20 : 1);
    if (family != Family.POISSON
        && !(offset.equals(NO_OFFSET) && (hazards || time.equals(Expression.ONE)))) {
      throw new IllegalArgumentException("only a Poisson model takes an offset");
    } else if (hazards && !intercept) {
      throw new IllegalArgumentException("a model of hazards always has its baseline");
    }
  }

  @Override
  public List<Column> columns() {
    return frame.select(values()).columns();
  }

  @Override
  public int dimension() {
    return StatisticCompiler.compile(this).program().dimension();
  }

  @Override
  public Tally newTally() {
    return new ProgramTally(this, StatisticCompiler.compile(this).program());
  }

  @Override
  public List<Expression> values() {
    return Stream.concat(
            Stream.of(response, time, offset),
            terms.stream().flatMap(List::stream).map(Variable::value))
        .toList();
  }

  /** Returns its family, its formula and its filter. */
  @Override
  public String toString() {
    List<String> right = new ArrayList<>();
    terms.forEach(
        term -> right.add(term.stream().map(Variable::toString).collect(Collectors.joining(":"))));
    if (family == Family.POISSON && !time.equals(Expression.ONE)) {
      right.add("offset(log(" + name(time) + "))");
    }
    if (!offset.equals(NO_OFFSET)) {
      right.add("offset(" + name(offset) + ")");
    }
    return switch (family) {
          case LINEAR -> "linear model " + name(response);
          case LOGISTIC -> "logistic model " + name(response);
          case POISSON -> "Poisson model " + name(response);
          case HAZARDS -> "proportional hazards " + Survival.left(time, response);
        }
        + " ~ "
        + (right.isEmpty() ? "1" : String.join(" + ", right))
        + (intercept ? "" : " - 1")
        + (family == Family.LOGISTIC || family == Family.HAZARDS ? frame.event(response) : "")
        + frame.clause();
  }

  /** A formula writes a column with a dot in its name bare. */
  static String name(Expression value) {
    return value.operator() == Operator.COLUMN && value.text().matches("\\p{L}[\\p{L}\\p{N}._]*")
        ? value.text()
        : value.toString();
  }
}
