package dev.antiphon.cli.simulate;

import dev.antiphon.cli.query.Flags;
import dev.antiphon.simulator.Simulator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that a simulator and a worker share. */
final class WorkerOptions {
  @Option(
      names = "--workers",
      paramLabel = "N",
      description = "How many trials run at once in this process. Default: one for each core.")
  @Nullable Integer workers;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where peers reach this process. Beyond loopback it needs --keys.")
  @Nullable String listen;

  @Option(
      names = "--keys",
      paramLabel = "DIR",
      description = "Use mutual TLS, with this folder from antiphon keygen.")
  @Nullable Path keys;

  @Option(
      names = "--trust",
      paramLabel = "CARD",
      description = "With --keys: a peer's card.json. Repeat it for each peer.")
  List<Path> trust = new ArrayList<>();

  Simulator.Builder builder() {
    Simulator.Builder builder = Simulator.builder();
    if ((keys == null) != trust.isEmpty()) {
      throw new IllegalArgumentException("--keys and --trust need each other");
    }
    if (keys != null) {
      builder.tls(keys, trust);
    }
    Integer count = workers;
    if (count != null) {
      Flags.blame("--workers", () -> builder.workers(count));
    }
    String address = listen;
    return address == null ? builder : Flags.blame("--listen", () -> builder.listen(address));
  }
}
