package dev.antiphon.cli.simulate;

import static java.util.Objects.requireNonNull;

import dev.antiphon.cli.Figures;
import dev.antiphon.cli.Page;
import dev.antiphon.cli.ProgressBar;
import dev.antiphon.simulator.Results;
import dev.antiphon.simulator.Simulator;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs an experiment file and writes its results. */
@Command(
    name = "simulate",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Run an experiment file, and write its results and charts.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon simulate config/experiments/paper-figure-1.conf --out figure-1",
      "  antiphon simulate big.conf --out big --listen 127.0.0.1:7355"
    })
public final class SimulateCommand implements Callable<Integer> {
  private static final int SHOWN_ROWS = 50;

  @Parameters(paramLabel = "FILE", description = "The experiment.")
  @Nullable Path file;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for results.csv, results.json and report.html.")
  @Nullable Path folder;

  @Option(names = "--seed", paramLabel = "N", description = "A seed in place of the file's.")
  @Nullable Long seed;

  @Mixin final WorkerOptions workers = new WorkerOptions();

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Path out = requireNonNull(folder);
    Results.checkFolder(out);
    Simulator.Builder simulator = workers.builder();
    if (seed != null) {
      simulator.seed(seed);
    }
    Results results;
    try (ProgressBar bar =
        ProgressBar.start(requireNonNull(spec).commandLine().getErr(), "Trials")) {
      results = simulator.onProgress(bar).build().run(requireNonNull(file));
    }
    List<Path> written = results.writeTo(out);

    List<List<String>> table = results.summary();
    int hidden = Math.max(0, table.size() - 1 - SHOWN_ROWS);
    Page page = new Page(spec.commandLine().getOut(), results.title());
    page.table("<" + ">".repeat(table.get(0).size() - 1), table.subList(0, table.size() - hidden));
    if (hidden > 0) {
      page.item("...", "and " + Figures.count(hidden, "more row"));
    }
    page.gap();
    written.forEach(path -> page.table("<<", List.of(List.of("Wrote", path.toString()))));
    return 0;
  }
}
