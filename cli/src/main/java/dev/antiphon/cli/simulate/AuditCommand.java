package dev.antiphon.cli.simulate;

import static java.util.Objects.requireNonNull;

import dev.antiphon.cli.Figures;
import dev.antiphon.cli.JsonReport;
import dev.antiphon.cli.Page;
import dev.antiphon.cli.ProgressBar;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.simulator.Audit;
import dev.antiphon.simulator.AuditResult;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Attacks a mechanism, and reports the epsilon that the attack proves. */
@Command(
    name = "audit",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Attack a mechanism, for a lower bound on its epsilon.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon audit --mechanism ring --epsilon 1",
      "  antiphon audit --users 10 --collusion 3 --coalition 4",
      "  antiphon audit --fault half-scale",
      "",
      "The exit code is 0 whatever the audit finds."
    })
public final class AuditCommand implements Callable<Integer> {
  @Mixin final AuditOptions options = new AuditOptions();

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Audit audit = options.audit();
    AuditResult result;
    try (ProgressBar bar =
        ProgressBar.start(requireNonNull(spec).commandLine().getErr(), "Views")) {
      result = audit.onProgress(bar).run();
    }
    if (json) {
      printJson(result, spec.commandLine().getOut());
    } else {
      print(result, spec.commandLine().getOut());
    }
    return 0;
  }

  private void printJson(AuditResult result, PrintWriter out) throws IOException {
    new JsonReport(out)
        .put("epsilonLowerBound", result.lowerBound())
        .put("epsilon", options.claim())
        .put("delta", result.delta())
        .put("verdict", result.exceedsClaim() ? "violated" : "consistent")
        .put("confidence", options.confidence)
        .put("reach", result.reach())
        .put("mechanism", options.mechanism)
        .put("fault", options.fault.toLowerCase(Locale.ROOT))
        .put("engine", options.engine.toLowerCase(Locale.ROOT))
        .put("users", options.users)
        .put("collusion", result.collusion())
        .put("coalition", result.coalition())
        .put("dimension", result.dimension())
        .put("attack", result.attack())
        .put("samples", options.samples)
        .put("hits", result.hits())
        .put("falseHits", result.falseHits())
        .put("seed", options.seed)
        .end();
  }

  private void print(AuditResult result, PrintWriter out) {
    String percent = BigDecimal.valueOf(options.confidence).movePointRight(2).toPlainString();
    String planted = options.fault.equalsIgnoreCase("none") ? "" : ", with " + options.fault;
    new Page(
            out,
            "audit of "
                + options.mechanism
                + " at epsilon "
                + options.claim()
                + (result.delta() > 0 ? " and delta " + Delta.of(result.delta()) : "")
                + planted)
        .item(
            "Lower bound", Figures.brief(result.lowerBound()) + ", at " + percent + "% confidence")
        .item(
            "Verdict",
            result.exceedsClaim()
                ? "The claim is violated."
                : "No violation was found, which is no proof that there is none.")
        .item(
            "View",
            "The server and %d of %d users, set up for collusion %d, on the %s engine"
                .formatted(result.coalition(), options.users, result.collusion(), options.engine))
        .item("Attack", "A threshold on " + result.attack())
        .item(
            "Counts",
            "%s against %s, in %s views of each input"
                .formatted(
                    Figures.whole(result.hits()),
                    Figures.whole(result.falseHits()),
                    Figures.whole(options.samples)))
        .item("Reach", "So many views can prove at most " + Figures.brief(result.reach()));
  }
}
