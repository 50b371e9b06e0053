package dev.antiphon.protocol.compile.internal;

import dev.antiphon.protocol.estimate.internal.FitReader;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.ExpressionException;
import dev.antiphon.protocol.query.internal.expression.Range;
import dev.antiphon.protocol.query.internal.expression.RowCode;
import dev.antiphon.protocol.query.internal.expression.RowValue;
import dev.antiphon.protocol.totals.internal.FitPart;
import dev.antiphon.protocol.totals.internal.FitPoint;
import dev.antiphon.protocol.totals.internal.Grid;
import dev.antiphon.protocol.totals.internal.Grouping;
import dev.antiphon.protocol.totals.internal.Lookup;
import dev.antiphon.protocol.totals.internal.Pair;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Compiles one round of a model's fit. The response, the time and the offset are scaled like the
 * terms.
 */
public final class ModelCompiler {
  public final Design design;

  /** Only a linear model's response is scaled. */
  public final Design.Scale response;

  /** The greatest count of a Poisson model. */
  public final double mostCount;

  /** Time runs from 0 to 1. */
  public final Design.Scale time;

  /** What is taken off the offset. */
  public final double offsetCentre;

  private final Model model;
  private final Variables variables;
  private final RowCode code;

  public ModelCompiler(Model model) {
    this.model = model;
    variables = new Variables(model);
    code = variables.code;
    design = new Design(model, variables);
    Family family = model.family();
    if (!variables.isNumber(model.response())
        && (family == Family.LINEAR || family == Family.POISSON)) {
      throw new ExpressionException(
          model.response(),
          model.response() + " is not a number; for one of two outcomes, the family is logistic");
    }
    response =
        family == Family.LINEAR
            ? design.scale(variables.span(model.response()))
            : Design.Scale.NONE;
    mostCount =
        family == Family.POISSON
            ? notNegative(model.response(), variables.span(model.response()))
            : 1;
    if (family == Family.HAZARDS) {
      Range span = variables.span(model.time());
      time = new Design.Scale(span.min().doubleValue(), span.width().doubleValue());
    } else {
      double most = notNegative(model.time(), variables.bounds(model.time()));
      time = new Design.Scale(0, design.hasIntercept() ? most : 1);
    }
    offsetCentre = design.scale(variables.bounds(model.offset())).centre();
  }

  /** Returns the number of coefficients. */
  public int size() {
    return design.lines().size() + model.pieces() - 1;
  }

  /** Compiles a round like any other of its fit, to check the model and to forecast by. */
  CompiledStatistic compile() {
    FitPoint.Limits limits = new FitPoint.Limits(1, 1, Grid.PERIOD, 1, 1);
    FitPoint point =
        new FitPoint(
            Collections.nCopies(size(), 0.0),
            Collections.nCopies(size() * size(), 0.0),
            1,
            1,
            limits);
    List<Double> cuts =
        IntStream.range(1, model.pieces()).mapToObj(cut -> (double) cut / model.pieces()).toList();
    return compile(new FitRound(FitRound.WHOLE, point, cuts));
  }

  /** Call it once, since it adds to the instructions. */
  public CompiledStatistic compile(FitRound round) {
    if (round.cuts().size() != model.pieces() - 1) {
      throw new IllegalArgumentException("the pieces of time do not fit the model");
    }
    List<FitPart.Piece> pieces =
        switch (model.family()) {
          case LINEAR ->
              whole(design.scaled(variables.clamped(model.response()), response), code.whole(1));
          case LOGISTIC -> whole(variables.outcome(model.response()), code.whole(1));
          case POISSON -> whole(variables.clamped(model.response()), exposure());
          case HAZARDS -> pieces(round.cuts());
        };
    RowValue offset =
        model.offset().equals(Model.NO_OFFSET)
            ? code.whole(0)
            : design.scaled(variables.clamped(model.offset()), new Design.Scale(offsetCentre, 1));
    FitPart.Link link =
        switch (model.family()) {
          case LINEAR -> FitPart.Link.IDENTITY;
          case LOGISTIC -> FitPart.Link.LOGIT;
          case POISSON, HAZARDS -> FitPart.Link.LOG;
        };
    FitPart part =
        new FitPart(
            model.unit(),
            new FitPart.Lines(link, design.lines(), offset.line(), pieces),
            round.point());
    String name =
        "scores and information of "
            + size()
            + (size() == 1 ? " coefficient" : " coefficients")
            + ", in at most "
            + Model.MAX_ROUNDS
            + " rounds";
    return CompiledStatistic.of(
        new Grouping(model.unit(), false, 1),
        code,
        variables.unlessLeftOut(code.whole(0)),
        new FitReader(part, name, size(), model.unit()).readout(model.toString()));
  }

  private static List<FitPart.Piece> whole(RowValue response, RowValue exposure) {
    return List.of(new FitPart.Piece(response.line(), exposure.line()));
  }

  /** A row with no exposure has no logarithm of it, and is left out. */
  private RowValue exposure() {
    if (model.time().equals(Expression.ONE)) {
      return code.whole(1);
    }
    RowValue exposure = design.scaled(variables.clamped(model.time()), time);
    variables.need(
        code.find(
            exposure, Lookup.ofEdges(List.of(Pair.ZERO), new int[] {Lookup.NONE, Lookup.NONE, 0})));
    return exposure;
  }

  /** A piece holds its upper end. A time beyond the bounds is censored at them. */
  private List<FitPart.Piece> pieces(List<Double> cuts) {
    RowValue passed = design.scaled(variables.unclamped(model.time()), time);
    RowValue event = variables.outcome(model.response());
    List<BigDecimal> ends =
        Stream.concat(cuts.stream(), Stream.of(1.0)).map(BigDecimal::valueOf).toList();
    List<Pair> edges = new ArrayList<>(ends.stream().map(Pair::of).toList());
    edges.set(cuts.size(), Pair.of(new BigDecimal("1.000000000001")));
    RowValue piece =
        code.find(
            passed,
            Lookup.ofEdges(
                edges, IntStream.rangeClosed(0, 2 * edges.size()).map(i -> i / 2).toArray()));
    List<FitPart.Piece> pieces = new ArrayList<>();
    for (int k = 0; k < ends.size(); k++) {
      int own = k;
      BigDecimal start = k == 0 ? BigDecimal.ZERO : ends.get(k - 1);
      RowValue exposure =
          code.minus(code.clamped(passed, new Range(start, ends.get(k))), code.constant(start));
      RowValue events =
          code.choose(variables.among(piece, ends.size() + 1, i -> i == own), event, code.whole(0));
      pieces.add(new FitPart.Piece(events.line(), exposure.line()));
    }
    return pieces;
  }

  private static double notNegative(Expression e, Range bounds) {
    if (bounds.min().signum() < 0 || bounds.max().signum() == 0) {
      throw new ExpressionException(
          e,
          "a count or an exposure cannot be negative, so the bounds of "
              + e
              + " must run from 0 or more");
    }
    return bounds.max().doubleValue();
  }
}
