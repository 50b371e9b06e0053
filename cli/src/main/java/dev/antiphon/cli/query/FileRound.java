package dev.antiphon.cli.query;

import dev.antiphon.cli.FileOptions;
import dev.antiphon.cli.ProgressBar;
import dev.antiphon.cli.ReleasePrinter;
import dev.antiphon.cli.Terminal;
import dev.antiphon.node.Federation;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.Dealer;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.UserData;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The flags that every query of a file shares, and the round that it runs in this process. */
final class FileRound {
  @Parameters(index = "0", paramLabel = "FILE", description = FileOptions.SOURCES)
  String file = "-";

  @Mixin UsersOptions parties = new UsersOptions();
  @Mixin ReleasePrinter printer = new ReleasePrinter();
  @Mixin FileOptions format = new FileOptions();

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec spec;

  int run(Query query) throws IOException {
    run(query, open(), false);
    return 0;
  }

  DataFile open() {
    return format.open(file);
  }

  PrintWriter out() {
    return Objects.requireNonNull(spec).commandLine().getOut();
  }

  /** Runs the round, and prints its release unless {@code quiet}. */
  Release run(Query query, DataFile rows, boolean quiet) throws IOException {
    CommandLine command = Objects.requireNonNull(spec).commandLine();
    Federation.Builder builder = parties.federation();
    parties.planner(parties.users()).requireHeap(query, parties.security());
    Consumer<String> warn =
        warning -> command.getErr().println("antiphon: warning: " + Terminal.oneLine(warning));
    List<UserData> data = Dealer.deal(rows, query.statistic(), parties.users(), warn);
    MissingOption.mistakenCode(query.statistic()).ifPresent(warn);
    long start = System.nanoTime();
    Release release;
    try (ProgressBar bar =
            ProgressBar.start(
                command.getErr(), query.statistic() instanceof Model ? "Fitting" : "Making noise");
        Federation federation = builder.onProgress(bar).start(data)) {
      release = federation.run(query);
    }
    if (!quiet) {
      printer.print(release, (System.nanoTime() - start) / 1e9, command.getOut());
    }
    return release;
  }
}
