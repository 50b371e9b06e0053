package dev.antiphon.simulator;

import dev.antiphon.node.seam.internal.SimulatorSeam;
import dev.antiphon.node.seam.internal.SimulatorSeam.PeerAddress;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.simulator.internal.actor.TrialSystem;
import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.experiment.ExperimentFile;
import dev.antiphon.simulator.internal.experiment.Limits;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.internal.report.ResultTables;
import dev.antiphon.simulator.internal.trial.Engines;
import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.ResultRow;
import dev.antiphon.simulator.model.NoiseMechanism;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.apache.pekko.actor.setup.Setup;
import org.jspecify.annotations.Nullable;

/**
 * Runs experiment files. The results depend on the file and its seed, and not on the workers.
 *
 * <pre>{@code
 * Simulator.builder().build().run(Path.of("users.conf")).writeTo(Path.of("out"));
 * }</pre>
 */
public final class Simulator {
  private static final int MAX_WORKERS = 1024;

  private final Engines engines;
  private final int workers;
  private final DoubleConsumer progress;
  private final @Nullable Long seed;
  private final @Nullable PeerAddress address;
  private final @Nullable Setup tls;

  private Simulator(Builder builder) {
    engines = new Engines(new Catalog(builder.mechanisms, builder.losses));
    workers = builder.workers;
    progress = builder.progress;
    seed = builder.seed;
    address = builder.address;
    tls = builder.tls;
  }

  /** Starts a simulator with the built-in mechanisms, a worker for each core, and no socket. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Runs an experiment to its end.
   *
   * @throws IllegalArgumentException before any work, with the line and key of what is wrong
   * @throws IllegalStateException if a trial fails
   */
  public Results run(Path experimentFile) {
    if (address == null && (workers == 0 || tls != null)) {
      throw new IllegalArgumentException(
          "a simulator with keys, or with no workers of its own, needs an address to listen on");
    }
    Catalog catalog = engines.catalog();
    Experiment read = ExperimentFile.read(experimentFile, catalog, engines::check);
    Experiment experiment = seed == null ? read : read.withSeed(seed);
    List<Findings> totals;
    try (TrialSystem trials =
        address == null ? TrialSystem.local() : TrialSystem.listening(address, tls)) {
      totals = trials.run(experiment, workers, engines::run, progress);
    }
    List<ResultRow> lines =
        IntStream.range(0, totals.size())
            .mapToObj(
                row -> ResultRow.of(experiment.scenarios().get(row), totals.get(row), catalog))
            .toList();
    return new Results(new ResultTables(experiment, lines));
  }

  /**
   * Lends this process's workers to another simulator until its experiment ends, and returns how
   * many trials they ran. Both need the same mechanisms and losses.
   *
   * @param simulator the {@code HOST:PORT} on which the other listens
   * @param wait how long to wait for it to start
   * @throws IllegalStateException if it cannot be joined, falls silent, or ends without results
   */
  public long workFor(String simulator, Duration wait) {
    if (workers == 0) {
      throw new IllegalArgumentException("a worker process needs at least one worker");
    }
    return TrialSystem.work(
        PeerAddress.parse(simulator), address, tls, wait, workers, engines::run);
  }

  /** Collects a simulator's settings. */
  public static final class Builder {
    private final List<NoiseMechanism> mechanisms = new ArrayList<>();
    private final List<Loss> losses = new ArrayList<>();
    private int workers = Math.min(MAX_WORKERS, Runtime.getRuntime().availableProcessors());
    private DoubleConsumer progress = done -> {};
    private @Nullable Long seed;
    private @Nullable PeerAddress address;
    private @Nullable Setup tls;

    private Builder() {}

    /** Adds a mechanism, which an experiment file asks for by its name. */
    public Builder mechanism(NoiseMechanism mechanism) {
      mechanisms.add(mechanism);
      return this;
    }

    /** Adds a loss, which an experiment file asks for by its name. */
    public Builder loss(Loss loss) {
      losses.add(loss);
      return this;
    }

    /** Sets how many trials run at once in this process, from 0 to 1,024. */
    public Builder workers(int count) {
      workers = (int) Limits.within("the number of workers", count, 0, MAX_WORKERS);
      return this;
    }

    /** Sets a seed in place of the file's. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** Sets who is told the share of the work that is done. It is called on another thread. */
    public Builder onProgress(DoubleConsumer listener) {
      progress = listener;
      return this;
    }

    /**
     * Sets the {@code HOST:PORT} at which peers reach this process. Beyond loopback it needs TLS.
     */
    public Builder listen(String hostAndPort) {
      address = PeerAddress.parse(hostAndPort);
      return this;
    }

    /**
     * Turns on mutual TLS, trusting exactly these peers.
     *
     * @param keys a folder from {@code antiphon keygen}
     * @param cards the public card of each peer
     */
    public Builder tls(Path keys, List<Path> cards) {
      tls = SimulatorSeam.pinnedTls(keys, cards);
      return this;
    }

    /** Refuses a mechanism or a loss whose name is taken. */
    public Simulator build() {
      return new Simulator(this);
    }
  }
}
