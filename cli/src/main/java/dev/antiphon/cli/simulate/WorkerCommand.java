package dev.antiphon.cli.simulate;

import static java.util.Objects.requireNonNull;

import dev.antiphon.cli.Figures;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs another process's trials. */
@Command(
    name = "worker",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Join a simulator that listens, and run its trials until it ends.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon worker --join 127.0.0.1:7355",
      "  antiphon worker --join sim.example.org:7355 --listen w1.example.org:7355 \\",
      "      --keys w1 --trust sim-card.json"
    })
public final class WorkerCommand implements Callable<Integer> {
  @Option(
      names = "--join",
      required = true,
      paramLabel = "HOST:PORT",
      description = "The simulator's --listen address, spelt the same.")
  String simulator = "";

  @Option(
      names = "--wait",
      paramLabel = "SECONDS",
      description = "How long to wait for the simulator to start. Default: 60.")
  int patience = 60;

  @Mixin final WorkerOptions workers = new WorkerOptions();

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    if (patience < 1) {
      throw new IllegalArgumentException("--wait must be at least 1, not " + patience);
    }
    long trials = workers.builder().build().workFor(simulator, Duration.ofSeconds(patience));
    PrintWriter out = requireNonNull(spec).commandLine().getOut();
    out.println("The experiment is over. " + Figures.count(trials, "trial") + " ran here.");
    return 0;
  }
}
