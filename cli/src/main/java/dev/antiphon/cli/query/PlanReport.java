package dev.antiphon.cli.query;

import dev.antiphon.cli.Figures;
import dev.antiphon.cli.JsonReport;
import dev.antiphon.cli.Page;
import dev.antiphon.cli.Wording;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Staircase;
import dev.antiphon.protocol.plan.Forecast;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Sum;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Prints the forecast of a query beside those of the other mechanisms. */
record PlanReport(Query query, List<Forecast> forecasts, UsersOptions parties) {
  void text(PrintWriter out, String kind, @Nullable String wantedError) {
    Forecast own = own();
    Accuracy accuracy = own.accuracy();
    Page page = new Page(out, "plan for a " + kind + " at " + Wording.price(query));
    if (wantedError != null) {
      page.item("Needed", "epsilon " + query.epsilon() + ", for a 95% error within " + wantedError);
    }
    page.item(
        "Round",
        Wording.parties(
            parties.users(), parties.collusion(), query.mechanism(), parties.security()));
    page.item("Accounting", Wording.accounting(accuracy, query));
    page.item("Noise", noise(own)).gap();

    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("", "RMS error", "vs curator", "95% error", "Cost (" + accuracy.loss() + ")"));
    rows.add(
        row(
            "a trusted curator",
            accuracy.curatorError(),
            "",
            Figures.brief(accuracy.optimalCost())));
    for (Forecast forecast : forecasts) {
      rows.add(
          row(
              name(forecast),
              forecast.accuracy().expectedError(),
              Figures.brief(forecast.error95()),
              Figures.brief(forecast.accuracy().expectedCost())));
    }
    rows.add(row("independent local noise", accuracy.localError(), "", ""));
    page.table("<>>>>", rows);
    errorRatio().ifPresent(ratio -> page.gap().item("Less error", Wording.lessError(ratio)));
    if (parties.security() == Security.ACTIVE) {
      page.gap()
          .item(
              "Security",
              "Active noise has the same law and error. Its AND gates take more time and traffic.");
    }
    if (!query.loss().equals(Loss.squared())) {
      page.gap().item("Note", Wording.OTHER_LOSS);
    }
  }

  void json(PrintWriter out) throws IOException {
    JsonReport json = new JsonReport(out);
    json.put("epsilon", query.epsilon()).put("users", parties.users());
    json.put("collusion", parties.collusion()).gaussian(query.delta(), query.mu().orElse(null));
    if (query.delta() == null) {
      json.put("gamma", optimalGamma());
    }
    if (errorRatio().isPresent()) {
      double ratio = errorRatio().getAsDouble();
      json.put("errorRatio", ratio).put("lessError", ratio < 1 ? "gaussian" : "pure");
    }
    json.put("security", EnumWords.of(parties.security()));
    put(json, own());
    json.begin("mechanisms");
    for (Forecast forecast : forecasts) {
      put(json.begin(name(forecast)), forecast);
      json.end();
    }
    json.end();
    json.end();
  }

  private static void put(JsonReport json, Forecast forecast) throws IOException {
    json.put(forecast.query().mechanism()).put(forecast.accuracy());
    json.put("error95", forecast.error95()).put("contributors", forecast.contributors());
    json.put("andGates", forecast.andGates());
    if (forecast.gamma().isPresent()) {
      json.put("plannedGamma", forecast.gamma().getAsDouble());
    }
  }

  private static String name(Forecast forecast) {
    return forecast.query().delta() == null ? forecast.query().mechanism().name() : "gaussian";
  }

  /** Returns the error of Gaussian noise over the least that the query has with no delta. */
  private OptionalDouble errorRatio() {
    return forecasts.stream()
        .filter(other -> query.delta() != null && other.query().delta() == null)
        .mapToDouble(other -> own().accuracy().expectedError() / other.accuracy().expectedError())
        .max();
  }

  private String noise(Forecast own) {
    if (query.delta() == null && own.gamma().isEmpty()) {
      return "each user adds a piece of a discrete Laplace; there is no circuit";
    }
    String law =
        query.delta() != null
            ? "discrete Gaussian"
            : query.statistic() instanceof Sum
                ? "staircase with gamma "
                    + Figures.brief(own.gamma().getAsDouble())
                    + " (the curator's is "
                    + Figures.brief(optimalGamma())
                    + ")"
                : "two-sided geometric";
    return law
        + ("; " + Figures.count(own.andGates(), "AND gate"))
        + (" a sample, among " + Figures.count(own.contributors(), "contributor"));
  }

  private double optimalGamma() {
    return query.statistic() instanceof Sum
        ? Staircase.optimum(query.epsilon(), own().accuracy().sensitivity(), query.loss()).gamma()
        : own().gamma().orElseThrow();
  }

  private List<String> row(String name, double error, String error95, String cost) {
    String ratio = Wording.ratio(error, own().accuracy().curatorError());
    return List.of(name, Figures.brief(error), ratio, error95, cost);
  }

  private Forecast own() {
    return forecasts.stream().filter(each -> each.query().equals(query)).findAny().orElseThrow();
  }
}
