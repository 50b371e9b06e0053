package dev.antiphon.cli;

import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Release;
import java.io.PrintWriter;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** A release as a page for a person. */
final class ReleaseText {
  private static final int LONGEST_BAR = 30;
  private static final int MOST_NAMES = 12;

  private final Result result;
  private final Page page;

  private ReleaseText(Result result, Page page) {
    this.result = result;
    this.page = page;
  }

  static void printEstimates(Result result, Page page) {
    ResultTable table = result.table();
    ModelFit fit = result.fit();
    if (fit != null) {
      FitReport.text(fit, result, page);
    } else if (table == null) {
      new ReleaseText(result, page).estimates();
    } else {
      TableReport.text(table, page);
    }
  }

  static void print(Release release, double seconds, boolean stored, PrintWriter out) {
    ReleaseText text = new ReleaseText(release.result(), new Page(out, release.result().title()));
    ResultTable table = release.result().table();
    ModelFit fit = release.result().fit();
    if (fit != null) {
      FitReport.text(fit, release.result(), text.page);
    } else if (table == null) {
      text.estimates();
      text.errors();
    } else {
      TableReport.text(table, text.page);
      TableReport.parts(table.parts(), text.page);
    }
    if (fit == null) {
      release.result().notes().forEach(note -> text.page.item("Note", note));
    }
    text.round(release, seconds, stored);
  }

  private void estimates() {
    if (ReleasePrinter.isScalar(result)) {
      List<String> figures = figures(result.estimate());
      page.item("Estimate", figures.get(0));
      page.item("95% interval", figures.get(1) + " to " + figures.get(2)).gap();
      return;
    }
    boolean bars = result.statistic().equals("histogram");
    double tallest = result.estimates().stream().mapToDouble(Estimate::value).reduce(1, Math::max);
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("", "Estimate", "95% low", "95% high"));
    for (Estimate estimate : result.estimates()) {
      List<String> figures = figures(estimate);
      int length =
          bars ? (int) Math.round(LONGEST_BAR * Math.max(0, estimate.value()) / tallest) : 0;
      rows.add(
          List.of(
              estimate.label(),
              figures.get(0),
              figures.get(1),
              figures.get(2),
              Terminal.bar(length)));
    }
    page.table("<>>><", rows).gap();
  }

  /** Returns the value and the ends of its interval, which are rounded outwards. */
  private List<String> figures(Estimate estimate) {
    boolean whole = result.statistic().equals("count") || result.statistic().equals("histogram");
    int places = whole ? 0 : Figures.placesFor(estimate);
    return List.of(
        Figures.fixed(estimate.value(), places, RoundingMode.HALF_UP),
        Figures.fixed(estimate.low(), places, RoundingMode.FLOOR),
        Figures.fixed(estimate.high(), places, RoundingMode.CEILING));
  }

  private void errors() {
    Accuracy accuracy = result.accuracy();
    double curator = accuracy.curatorError();
    BiFunction<String, Double, List<String>> row =
        (name, error) -> List.of("  " + name, Figures.brief(error), Wording.ratio(error, curator));
    page.item("Expected error", "(root mean square" + scope() + ")");
    page.table(
        "<>>",
        List.of(
            row.apply("this release", accuracy.expectedError()),
            row.apply("a trusted curator", curator),
            row.apply("independent local noise", accuracy.localError())));
    page.gap();
    if (result.mechanism() instanceof Mechanism.Divisible
        && result.collusion() == result.users() - 1) {
      page.item(
          "Note",
          "At this collusion each user adds a whole Laplace. A lower --collusion gives a smaller error.");
    }
    if (!accuracy.loss().equals(Loss.squared().name())) {
      page.item(
          "Cost",
          (Figures.brief(accuracy.expectedCost()) + " under the loss " + accuracy.loss())
              + (", and the curator's is " + Figures.brief(accuracy.optimalCost()) + ". ")
              + Wording.OTHER_LOSS);
    }
  }

  private String scope() {
    boolean shared = result.accuracy().epsilonShares() > 1;
    return switch (result.statistic()) {
      case "histogram" -> ", of each cell";
      case "vector" -> shared ? ", of the widest column" : ", of each column";
      case "mean" -> shared ? "; gaps and the noisy count add to it" : "";
      default -> "";
    };
  }

  private void round(Release release, double seconds, boolean stored) {
    page.item("Guarantee", result.guarantee());
    Accuracy accuracy = result.accuracy();
    Delta delta = result.delta();
    Mu mu = result.mu();
    page.item(
        "Accounting",
        result.table() == null && result.fit() == null
            ? Wording.accounting(accuracy, delta, mu)
            : delta != null && mu != null
                ? Wording.gaussian(delta, mu)
                : Wording.certified(accuracy.certifiedEpsilon(), accuracy.log2Delta()));
    page.item(
        "Round",
        (result.rows() == Result.SECRET_ROWS ? "" : Figures.count(result.rows(), "row") + ", ")
            + Wording.parties(
                result.users(), result.collusion(), result.mechanism(), result.security()));
    if (stored) {
      page.item("Id", release.id());
    }
    if (stored || !release.absent().isEmpty() || !release.refusals().isEmpty()) {
      page.item("Took part", names(release.participants()));
    }
    if (!release.absent().isEmpty()) {
      page.item("Absent", names(release.absent()));
    }
    for (Refusal refusal : release.refusals()) {
      page.item("Refused", refusal.user() + ": " + FlagHints.added(refusal.reason()));
    }
    page.item(
        "Traffic",
        (Figures.bytes((double) release.bytes())
                + (seconds > 0 ? " in " + Figures.seconds(seconds) : ""))
            + (release.attempts() > 1 ? ", over " + release.attempts() + " attempts" : ""));
  }

  static String names(List<String> all) {
    int more = all.size() - MOST_NAMES;
    return more <= 0
        ? String.join(", ", all)
        : String.join(", ", all.subList(0, MOST_NAMES)) + " and " + Figures.whole(more) + " more";
  }
}
