package dev.antiphon.cli.query;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.plan.Planner;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.CategoryHistogram;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Sum;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows what each mechanism would give, without data and without a round. */
@Command(
    name = "plan",
    sortOptions = false,
    customSynopsis = "antiphon plan (--epsilon E | --error95 X) [OPTIONS]",
    optionListHeading = "%n",
    description = "Compare the mechanisms, or find the epsilon for a wanted error.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon plan --sensitivity 250000 --epsilon 1 --users 100",
      "  antiphon plan --statistic histogram --error95 10",
      "  antiphon plan --statistic count --epsilon 1 --delta 1e-6"
    })
public final class PlanCommand implements Callable<Integer> {
  private enum Kind {
    SUM,
    COUNT,
    HISTOGRAM
  }

  @Option(
      names = "--sensitivity",
      paramLabel = "X",
      description = "Max minus min for a sum; that over the rows for a mean. Default: 1.")
  @Nullable String sensitivity;

  @Option(names = "--epsilon", paramLabel = "E", description = PrivacyOptions.EPSILON)
  @Nullable String epsilon;

  @Option(
      names = "--error95",
      paramLabel = "X",
      description = "In place of --epsilon: how far the 95%% interval may reach on each side.")
  @Nullable String error95;

  @Option(
      names = "--statistic",
      paramLabel = "KIND",
      description = "sum (default), count or histogram.")
  @Nullable String kind;

  @Mixin UsersOptions parties = new UsersOptions();
  @Mixin MechanismOptions noise = new MechanismOptions();

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Kind chosen = Flags.choice("--statistic", kind, Kind.SUM);
    Statistic statistic = statistic(chosen);
    Planner planner = parties.planner(parties.users());
    Query query = noise.query(statistic, epsilon(planner, statistic));
    PlanReport report = new PlanReport(query, planner.compare(query), parties);
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    if (json) {
      report.json(out);
    } else {
      report.text(out, chosen.name().toLowerCase(Locale.ROOT), error95);
    }
    return 0;
  }

  private Statistic statistic(Kind chosen) {
    if (chosen != Kind.SUM && sensitivity != null) {
      throw new IllegalArgumentException("--sensitivity is for sums: a count's is always 1");
    }
    return switch (chosen) {
      case SUM -> new Sum("value", new Bounds(BigDecimal.ZERO, Flags.sensitivity(sensitivity)));
      case COUNT -> new Count("column", "value");
      case HISTOGRAM -> new CategoryHistogram("column", List.of("category"));
    };
  }

  private Epsilon epsilon(Planner planner, Statistic statistic) {
    if (epsilon != null && error95 == null) {
      return MechanismOptions.epsilon("--epsilon", epsilon);
    }
    if (epsilon != null || error95 == null) {
      throw new IllegalArgumentException("a plan needs either --epsilon or --error95");
    }
    if (noise.epsilon0 != null) {
      throw new IllegalArgumentException(
          "--epsilon0 cannot be fixed while --error95 finds epsilon");
    }
    double wanted = Flags.number("--error95", error95).doubleValue();
    Query template = noise.query(statistic, Epsilon.of(1));
    Mechanism mechanism = noise.mechanism(Mechanism.ring());
    return Flags.blame(
        "--error95",
        () -> planner.epsilonFor(statistic, mechanism, template.loss(), template.delta(), wanted));
  }
}
