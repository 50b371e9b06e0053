package dev.antiphon.cli;

import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.Result;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** A fitted model, for a person and for a script. */
final class FitReport {
  private FitReport() {}

  /** Warnings come first, so that nobody reads the table without them. */
  static void text(ModelFit fit, Result result, Page page) {
    fit.warnings().forEach(warning -> page.item("Warning", warning));
    if (!fit.warnings().isEmpty()) {
      page.item(
              "", "So the errors below are widened: they neither show an effect nor rule one out.")
          .gap();
    }
    Optional<String> ratio =
        fit.family().ratio().map(name -> Character.toUpperCase(name.charAt(0)) + name.substring(1));
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("", "Estimate", "Std. error", "Noise", ratio.orElse(""), "95% interval"));
    for (ModelFit.Coefficient one : fit.coefficients()) {
      Estimate linear = new Estimate("", one.estimate(), one.low(), one.high());
      int places = Figures.placesFor(linear);
      long share = Math.round(100 * Math.pow(one.noiseError() / one.standardError(), 2));
      List<String> shown = ratio.isPresent() ? ratios(one) : figures(linear, places);
      rows.add(
          List.of(
              one.term(),
              Figures.fixed(one.estimate(), places, RoundingMode.HALF_UP),
              Figures.fixed(one.standardError(), places, RoundingMode.CEILING),
              share + "%",
              ratio.isPresent() ? shown.get(0) : "",
              shown.get(1)));
    }
    page.table("<>>>><", rows).gap();
    page.item(
        "Errors",
        "They cover sampling and noise together. Noise is the noise's share of the variance.");
    page.item(
        "Used",
        "about "
            + Figures.whole(fit.used())
            + (result.rows() == Result.SECRET_ROWS ? " people" : " rows")
            + ", of which about "
            + Figures.whole(fit.clipped())
            + " were clipped; "
            + Figures.count(fit.rounds(), "round"));
    Double dispersion = fit.dispersion();
    if (dispersion != null && fit.family() == Family.LINEAR) {
      page.item("Residuals", "a standard deviation of about " + rough(Math.sqrt(dispersion)));
    } else if (dispersion != null) {
      page.item("Dispersion", "about " + rough(dispersion) + ", which the errors allow for");
    }
  }

  static void json(ModelFit fit, JsonReport json) throws IOException {
    json.put("family", EnumWords.of(fit.family()))
        .putAny("coefficients", fit.coefficients())
        .putAny("covariance", fit.covariance())
        .putAny("levels", fit.levels())
        .put("used", fit.used())
        .put("clipped", fit.clipped())
        .put("rounds", fit.rounds())
        .put("warnings", fit.warnings());
    Double dispersion = fit.dispersion();
    if (dispersion != null) {
      json.put("dispersion", dispersion);
    }
  }

  private static List<String> ratios(ModelFit.Coefficient one) {
    Estimate ratio =
        new Estimate(
            "",
            Objects.requireNonNull(one.ratio()),
            Objects.requireNonNull(one.ratioLow()),
            Objects.requireNonNull(one.ratioHigh()));
    return ratio.low() > 1e-3 && ratio.high() < Math.min(1e4, 100 * ratio.low())
        ? figures(ratio, Figures.placesFor(ratio))
        : List.of(rough(ratio.value()), rough(ratio.low()) + " to " + rough(ratio.high()));
  }

  private static String rough(double value) {
    return Figures.brief(new BigDecimal(value, new MathContext(3)).doubleValue());
  }

  private static List<String> figures(Estimate estimate, int places) {
    return List.of(
        Figures.fixed(estimate.value(), places, RoundingMode.HALF_UP),
        Figures.fixed(estimate.low(), places, RoundingMode.FLOOR)
            + " to "
            + Figures.fixed(estimate.high(), places, RoundingMode.CEILING));
  }
}
