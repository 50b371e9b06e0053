package dev.antiphon.cli;

import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.ModelFit;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.io.PrintWriter;
import picocli.CommandLine.Option;

/** The {@code --json} flag, as a mixin that prints a release for a person or for a script. */
public final class ReleasePrinter {
  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  /** Prints a release that took so many seconds to get. */
  public void print(Release release, double seconds, PrintWriter out) throws IOException {
    print(release, seconds, false, out);
  }

  /** Prints a release; one that a server has stored always shows its id and who took part. */
  public void print(Release release, double seconds, boolean stored, PrintWriter out)
      throws IOException {
    if (json) {
      json(release, seconds, new JsonReport(out));
    } else {
      ReleaseText.print(release, seconds, stored, out);
    }
  }

  /** Prints what a query in SQL would spend. */
  public void print(Explanation explanation, PrintWriter out) throws IOException {
    if (json) {
      ExplanationReport.json(explanation, new JsonReport(out));
    } else {
      ExplanationReport.text(explanation, out);
    }
  }

  /** Prints just a result's estimates and intervals. */
  public static void estimates(Result result, Page page) {
    ReleaseText.printEstimates(result, page);
  }

  /** Returns whether JSON was asked for. */
  public boolean isJson() {
    return json;
  }

  /** Returns whether a result is one number, and not a number for each label. */
  static boolean isScalar(Result result) {
    return !result.statistic().equals("histogram") && !result.statistic().equals("vector");
  }

  private static void json(Release release, double seconds, JsonReport json) throws IOException {
    Result result = release.result();
    json.put("statistic", result.statistic());
    ResultTable table = result.table();
    ModelFit fit = result.fit();
    if (fit != null) {
      FitReport.json(fit, json.put("formula", result.title()));
    } else if (table != null) {
      TableReport.json(
          table, json.put(result.statistic().equals("sql") ? "sql" : "formula", result.title()));
    } else if (isScalar(result)) {
      json.put("estimate", result.estimate().value()).interval("interval95", result.estimate());
    } else {
      json.begin("estimates");
      for (Estimate estimate : result.estimates()) {
        json.put(estimate.label(), estimate.value());
      }
      json.end();
      json.begin("intervals95");
      for (Estimate estimate : result.estimates()) {
        json.interval(estimate.label(), estimate);
      }
      json.end();
    }
    if (result.rows() != Result.SECRET_ROWS) {
      json.put("rows", result.rows());
    }
    if (table != null || !result.notes().isEmpty()) {
      json.put("notes", result.notes());
    }
    json.put("users", result.users());
    json.put("collusion", result.collusion()).put(result.mechanism());
    json.put("epsilon", result.epsilon())
        .gaussian(result.delta(), result.mu())
        .put(result.accuracy());
    json.put("security", EnumWords.of(result.security()));
    json.put("guarantee", result.guarantee()).put("id", release.id());
    json.put("participants", release.participants()).put("absent", release.absent());
    json.begin("refusals");
    for (Refusal refusal : release.refusals()) {
      json.put(refusal.user(), refusal.reason());
    }
    json.end();
    json.put("attempts", release.attempts()).put("bytes", release.bytes());
    json.put("seconds", seconds).end();
  }
}
