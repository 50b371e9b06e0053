package dev.antiphon.cli;

import dev.antiphon.node.sql.Comparison;
import dev.antiphon.node.sql.Explanation;
import dev.antiphon.protocol.query.PartSummary;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a query in SQL would spend, for a person and for a script. */
final class ExplanationReport {
  private ExplanationReport() {}

  static void json(Explanation explanation, JsonReport json) throws IOException {
    json.put("sql", explanation.sql())
        .put("epsilon", explanation.epsilon())
        .putAny("parts", explanation.parts())
        .put("certifiedEpsilon", explanation.certifiedEpsilon())
        .put("log2Delta", explanation.log2Delta())
        .putAny("pure", explanation.pure());
    Comparison both = explanation.gaussian();
    if (both != null) {
      json.putAny("gaussian", both);
    }
    json.put("absent", explanation.absent()).putAny("refusals", explanation.refusals()).end();
  }

  static void text(Explanation explanation, PrintWriter out) {
    Page page = new Page(out, explanation.sql());
    TableReport.parts(explanation.parts(), page);
    Comparison both = explanation.gaussian();
    if (both != null) {
      compare(explanation.parts(), both, page);
    }
    page.item(
        "Would spend",
        "epsilon "
            + explanation.epsilon()
            + "; "
            + (both == null
                ? Wording.certified(explanation.certifiedEpsilon(), explanation.log2Delta())
                : Wording.gaussian(both.delta(), both.mu()))
            + ". Nothing was spent now.");
    MissingUsers.of(explanation).ifPresent(warning -> page.item("WARNING", warning));
  }

  private static void compare(List<PartSummary> parts, Comparison both, Page page) {
    Double ratio = both.errorRatio();
    if (ratio != null) {
      List<List<String>> rows = new ArrayList<>();
      rows.add(List.of("Expected error", "With --delta", "Without"));
      for (int i = 0; i < parts.size(); i++) {
        String part = "Part " + (i + 1) + ", ";
        Map<String, Double> pure = both.pureParts().get(i).expectedErrors();
        parts
            .get(i)
            .expectedErrors()
            .forEach(
                (name, error) ->
                    rows.add(
                        List.of(
                            part + name,
                            Figures.brief(error),
                            Optional.ofNullable(pure.get(name)).map(Figures::brief).orElse(""))));
      }
      page.gap().table("<>>", rows).gap().item("Less error", Wording.lessError(ratio));
    }
    Long left = both.queriesLeft();
    Long pureLeft = both.pureQueriesLeft();
    if (left != null) {
      page.item(
          "Budget left",
          "for "
              + Figures.whole(left)
              + " of these"
              + (pureLeft == null
                  ? ""
                  : ", and for " + Figures.whole(pureLeft) + " without --delta"));
    }
  }
}
