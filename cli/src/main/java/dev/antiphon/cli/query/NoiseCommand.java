package dev.antiphon.cli.query;

import dev.antiphon.cli.Figures;
import dev.antiphon.cli.JsonReport;
import dev.antiphon.cli.Page;
import dev.antiphon.cli.ProgressBar;
import dev.antiphon.cli.Wording;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.Federation;
import dev.antiphon.node.NoiseRun;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.NoiseSamples;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.UserData;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Draws noise with the real protocol, and shows what no party of a real round can see. */
@Command(
    name = "noise",
    sortOptions = false,
    customSynopsis = "antiphon noise --epsilon E [OPTIONS]",
    optionListHeading = "%n",
    description = "Draw the users' noise with the real protocol, for research.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon noise --users 3 --epsilon 1 --samples 10000",
      "  antiphon noise --users 3 --epsilon 1 --delta 1e-6 --samples 2000",
      "  antiphon noise --users 2 --epsilon 0.5 --mechanism rotated --epsilon0 0.4 \\",
      "      --out noise.csv"
    })
public final class NoiseCommand implements Callable<Integer> {
  private static final BigDecimal MOST_SAMPLES = new BigDecimal("1e12");

  @Option(names = "--samples", paramLabel = "N", description = "How many to draw. Default: 10000.")
  String wanted = "10000";

  @Option(names = "--sensitivity", paramLabel = "X", description = "The scale. Default: 1.")
  @Nullable String sensitivity;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write a CSV file with a row for each sample, and the columns z1..zn,sum.")
  @Nullable Path out;

  @Mixin PrivacyOptions privacy = new PrivacyOptions();
  @Mixin UsersOptions parties = new UsersOptions();

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    long samples = samples();
    Statistic statistic = new NoiseSamples(1, Flags.sensitivity(sensitivity).doubleValue());
    Query query = privacy.query(statistic);
    Planner planner = parties.planner(0);
    String culprit = query.mechanism() instanceof Mechanism.Rotated ? "--epsilon0" : "--epsilon";
    Accuracy accuracy = Flags.blame(culprit, () -> planner.forecast(query)).accuracy();
    CommandLine command = Objects.requireNonNull(spec).commandLine();
    Path path = out;
    NoiseRows rows;
    NoiseRun run;
    try (OutputFile file = path == null ? null : Flags.blame("--out", () -> OutputFile.open(path));
        ProgressBar bar = ProgressBar.start(command.getErr(), "Making noise");
        Federation federation =
            parties
                .federation()
                .onProgress(bar)
                .start(Collections.nCopies(parties.users(), UserData.empty()))) {
      rows = new NoiseRows(query, parties.users(), file == null ? null : file.writer());
      run = federation.noise(query, samples, rows);
      if (file != null) {
        file.commit();
      }
    }
    if (json) {
      json(new JsonReport(command.getOut()), query, accuracy, run, rows.measuredCost());
    } else {
      text(command.getOut(), query, accuracy, run, rows.measuredCost());
    }
    return 0;
  }

  private long samples() {
    BigDecimal count = Flags.number("--samples", wanted);
    if (count.signum() <= 0
        || count.compareTo(MOST_SAMPLES) > 0
        || count.stripTrailingZeros().scale() > 0) {
      throw new IllegalArgumentException(
          "--samples must be a whole number from 1 to 1e12, not " + wanted);
    }
    return count.longValueExact();
  }

  private void json(JsonReport json, Query query, Accuracy accuracy, NoiseRun run, double measured)
      throws IOException {
    json.put("samples", run.samples()).put("users", parties.users());
    json.put("collusion", parties.collusion()).put(query.mechanism());
    json.put("security", EnumWords.of(parties.security()));
    json.put("epsilon", query.epsilon())
        .gaussian(query.delta(), query.mu().orElse(null))
        .put("measuredCost", measured)
        .put(accuracy);
    json.put("andGates", run.andGates()).put("rounds", run.rounds());
    json.put("bytes", run.bytes()).put("seconds", run.seconds()).end();
  }

  private void text(PrintWriter to, Query query, Accuracy accuracy, NoiseRun run, double measured) {
    long samples = run.samples();
    Page page =
        new Page(to, Figures.count(samples, "sample") + " of noise at " + Wording.price(query));
    BiFunction<String, Double, List<String>> row =
        (name, cost) ->
            List.of("  " + name, Figures.brief(cost), Wording.ratio(cost, accuracy.optimalCost()));
    page.item("Cost", "(mean loss, " + accuracy.loss() + ")");
    page.table(
        "<>>",
        List.of(
            row.apply("measured", measured),
            row.apply("expected", accuracy.expectedCost()),
            row.apply("a trusted curator", accuracy.optimalCost())));
    page.gap().item("Accounting", Wording.accounting(accuracy, query));
    page.item(
        "Round",
        Wording.parties(
            parties.users(), parties.collusion(), query.mechanism(), parties.security()));
    page.item(
        "Protocol",
        (Figures.count(run.andGates(), "AND gate") + " a sample, ")
            + (Figures.count(run.rounds(), "message round") + " a batch"));
    page.item(
        "Traffic",
        (Figures.bytes((double) run.bytes()) + ", or ")
            + (Figures.bytes((double) run.bytes() / samples) + " a sample"));
    page.item(
        "Time",
        (Figures.seconds(run.seconds()) + ", or ")
            + (Figures.brief(samples / run.seconds()) + " samples a second"));
    if (out != null) {
      page.item("Written to", out.toString());
    }
  }
}
