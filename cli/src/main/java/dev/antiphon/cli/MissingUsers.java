package dev.antiphon.cli;

import dev.antiphon.node.sql.Explanation;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Release;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Words the warning that a result lacks some users' rows, and so is too low or of other people. */
public final class MissingUsers {
  private MissingUsers() {}

  /** Warns on standard error, so that it shows whatever form the output has. */
  public static void warn(Release release, PrintWriter err) {
    words("the result lacks", release.absent(), release.refusals(), "refused")
        .ifPresent(warning -> err.println(Terminal.oneLine("antiphon: warning: " + warning)));
  }

  static Optional<String> of(Explanation explanation) {
    return words(
        "the result would lack", explanation.absent(), explanation.refusals(), "would refuse");
  }

  private static Optional<String> words(
      String lacks, List<String> absent, List<Refusal> refusals, String refuse) {
    Map<String, List<String>> byCause = new LinkedHashMap<>();
    if (!absent.isEmpty()) {
      byCause.put("absent", absent);
    }
    for (Refusal refusal : refusals) {
      byCause
          .computeIfAbsent(refuse + ": " + refusal.reason(), cause -> new ArrayList<>())
          .add(refusal.user());
    }
    return byCause.entrySet().stream()
        .map(group -> ReleaseText.names(group.getValue()) + " (" + group.getKey() + ")")
        .reduce((some, more) -> some + "; " + more)
        .map(all -> lacks + " the rows of " + all);
  }
}
