package dev.antiphon.simulator.internal.actor;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.antiphon.node.seam.internal.SimulatorSeam.PeerAddress;
import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.TrialTask;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import org.apache.pekko.actor.ActorSelection;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.actor.setup.ActorSystemSetup;
import org.apache.pekko.actor.setup.Setup;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.remote.RemoteTransportException;
import org.jspecify.annotations.Nullable;

/** One process's actor system and the threads for its trials: the simulator's, or a worker's. */
public final class TrialSystem implements AutoCloseable {
  private static final String NAME = "antiphon-simulator";
  private static final String CONFIG = "dev/antiphon/simulator/internal/actor/";

  private final ActorSystem system;
  private final ExecutorService threads = Executors.newCachedThreadPool(TrialSystem::daemon);

  private TrialSystem(ActorSystemSetup setup, Config config) {
    ClassLoader loader = TrialSystem.class.getClassLoader();
    Config whole =
        config
            .withFallback(ConfigFactory.parseResources(loader, CONFIG + "local.conf"))
            .withFallback(ConfigFactory.defaultReferenceUnresolved(loader))
            .resolve();
    system = ActorSystem.create(NAME, setup.and(BootstrapSetup.create(whole)));
  }

  /** Starts a system with no socket. */
  public static TrialSystem local() {
    return new TrialSystem(ActorSystemSetup.empty(), ConfigFactory.empty());
  }

  /** Starts the simulator's system, as the first member of a new cluster. */
  public static TrialSystem listening(PeerAddress own, @Nullable Setup tls) {
    TrialSystem trials = member("simulator", own, tls);
    Cluster cluster = Cluster.get(trials.system);
    cluster.join(cluster.selfAddress());
    return trials;
  }

  /** Joins a simulator's cluster and runs its trials until it ends. Returns how many ran here. */
  public static long work(
      PeerAddress simulator,
      @Nullable PeerAddress own,
      @Nullable Setup tls,
      Duration wait,
      int workers,
      Function<TrialTask, Findings> engine) {
    requireLoopbackOrTls(simulator, tls);
    if (own == null && !isLoopback(simulator)) {
      throw new IllegalArgumentException(
          "a worker on another machine must listen on an address at which the simulator reaches it");
    }
    try (TrialSystem trials =
        member("worker", own == null ? new PeerAddress("127.0.0.1", 0) : own, tls)) {
      Address address = new Address("pekko", NAME, simulator.host(), simulator.port());
      CompletableFuture<Boolean> up = new CompletableFuture<>();
      Cluster cluster = Cluster.get(trials.system);
      cluster.registerOnMemberUp(() -> up.complete(true));
      cluster.joinSeedNodes(List.of(address));
      if (!await(up.completeOnTimeout(false, wait.toMillis(), TimeUnit.MILLISECONDS))) {
        throw new IllegalStateException(
            "no simulator at "
                + simulator
                + " let this worker join within "
                + wait.toSeconds()
                + " s: check the address, and that each trusts the other or neither has keys");
      }
      ActorSelection selection = trials.system.actorSelection(address + "/user/simulator");
      return trials
          .startWorkers(
              message -> selection.tell(message, trials.system.deadLetters()), workers, engine)
          .stream()
          .mapToLong(TrialSystem::await)
          .sum();
    }
  }

  /** Runs an experiment on so many workers here, and on any that join. */
  public List<Findings> run(
      Experiment experiment,
      int workers,
      Function<TrialTask, Findings> engine,
      DoubleConsumer progress) {
    CompletableFuture<List<Findings>> result = new CompletableFuture<>();
    ActorRef<WorkerProtocol.ToSimulator> simulator =
        Adapter.spawn(
            system,
            SimulatorActor.create(experiment, HeartbeatTiming.STANDARD, progress, result),
            "simulator");
    startWorkers(simulator::tell, workers, engine);
    return await(result);
  }

  @Override
  public void close() {
    threads.shutdownNow();
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
  }

  private static TrialSystem member(String role, PeerAddress own, @Nullable Setup tls) {
    requireLoopbackOrTls(own, tls);
    if (own.isWildcard()) {
      throw new IllegalArgumentException(
          "listen on the address that the others dial, not on " + own.host());
    }
    Config config =
        ConfigFactory.parseMap(
                Map.of(
                    "pekko.cluster.roles", List.of(role),
                    "pekko.remote.artery.transport", tls == null ? "tcp" : "tls-tcp",
                    "pekko.remote.artery.canonical.hostname", own.host(),
                    "pekko.remote.artery.canonical.port", own.port()))
            .withFallback(
                ConfigFactory.parseResources(
                    TrialSystem.class.getClassLoader(), CONFIG + "cluster.conf"));
    try {
      return new TrialSystem(
          tls == null ? ActorSystemSetup.empty() : ActorSystemSetup.create(tls), config);
    } catch (RemoteTransportException e) {
      throw new IllegalArgumentException(
          "cannot listen on " + own + ": the port is taken, or the host is not this machine", e);
    }
  }

  /** Goes by the spelling alone: a name could resolve to something else a moment later. */
  public static boolean isLoopback(PeerAddress endpoint) {
    return endpoint.host().matches("localhost|127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}|\\[::1]");
  }

  private static void requireLoopbackOrTls(PeerAddress endpoint, @Nullable Setup tls) {
    if (tls == null && !isLoopback(endpoint)) {
      throw new IllegalArgumentException(
          endpoint.host() + " is beyond loopback, which needs TLS: give keys and the peers' cards");
    }
  }

  private List<CompletableFuture<Long>> startWorkers(
      Consumer<WorkerProtocol.ToSimulator> simulator,
      int count,
      Function<TrialTask, Findings> engine) {
    List<CompletableFuture<Long>> ends = new ArrayList<>();
    for (int i = 1; i <= count; i++) {
      CompletableFuture<Long> end = new CompletableFuture<>();
      Adapter.spawn(
          system,
          WorkerActor.create(simulator, engine, threads, HeartbeatTiming.STANDARD, end),
          "worker-" + i);
      ends.add(end);
    }
    return ends;
  }

  private static <T> T await(CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (ExecutionException e) {
      throw new IllegalStateException(requireNonNull(e.getCause()).getMessage(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the simulation was interrupted", e);
    }
  }

  /** A trial cannot be stopped halfway, and must not keep a failed run's process alive. */
  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "antiphon-trial");
    thread.setDaemon(true);
    return thread;
  }
}
