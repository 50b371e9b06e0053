package dev.antiphon.node.deploy;

import com.typesafe.config.ConfigFactory;
import dev.antiphon.node.actor.Delivery;
import dev.antiphon.node.actor.GetTraffic;
import dev.antiphon.node.actor.PartyMessage;
import dev.antiphon.node.actor.Router;
import dev.antiphon.node.actor.UserActor;
import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.Network;
import dev.antiphon.node.cluster.internal.Presence;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.internal.ConsoleRoutes;
import dev.antiphon.node.http.internal.HttpApi;
import dev.antiphon.node.http.internal.HttpsKey;
import dev.antiphon.node.http.internal.Metrics;
import dev.antiphon.node.http.internal.Reply;
import dev.antiphon.node.http.internal.Route;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.party.Traffic;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What surrounds any party's actor: its actor system, its network and its HTTP API. */
final class RunningParty implements AutoCloseable {
  static final Duration PROMPT = Duration.ofSeconds(10);

  private static final Logger LOG = LoggerFactory.getLogger(RunningParty.class);

  private final LockedFolder locked;
  private final Function<Database, StoreFigures> figures;
  private final Network network;
  private final ActorSystem<PartyMessage> system;
  private final Metrics metrics;
  private final IdleWork idleWork = new IdleWork(this::traffic);
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile @Nullable HttpApi http;
  private volatile long openedAt = System.nanoTime();

  /**
   * Starts the actor, which nothing reaches before {@link #open}, and takes over the installation.
   *
   * @param actor is called again if the actor crashes, and builds a new machine on the same store
   */
  RunningParty(
      LockedFolder locked,
      Function<Database, StoreFigures> figures,
      Function<Router, Behavior<PartyMessage>> actor) {
    this.locked = locked;
    this.figures = figures;
    Network packets = new Network(locked.network());
    network = packets;
    system =
        ActorSystem.create(
            Behaviors.supervise(
                    Behaviors.<PartyMessage>setup(context -> actor.apply(packets::send)))
                .onFailure(
                    SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), PROMPT, 0)),
            "antiphon-party",
            Network.onFatalError()
                .withFallback(ConfigFactory.parseResources(RunningParty.class, "party.conf"))
                .withFallback(ConfigFactory.defaultReference(RunningParty.class.getClassLoader())),
            UserActor.dispatcher());
    metrics = new Metrics(this::status, this::traffic, network::restarts);
  }

  /** Joins the network, and then serves these routes beside those that every party has. */
  void open(List<Route> own) {
    open(own, token -> Optional.empty());
  }

  /** The same for a party with analysts, whom the function names by their tokens. */
  void open(List<Route> own, Function<String, Optional<String>> analysts) {
    List<Route> routes = new ArrayList<>(own);
    routes.addAll(ConsoleRoutes.of(locked.self.isServer()));
    routes.add(new Route("GET", "/health", none -> health().now()));
    routes.add(new Route("GET", "/metrics", none -> metrics.scrape().now()));
    routes.add(new Route("GET", "/v1/status", none -> Reply.json(200, status().toJson()).now()));
    Optional<InetSocketAddress> listening;
    HttpApi api;
    try {
      Optional<HttpsKey> https = locked.settings.https().map(HttpsKey::new);
      listening = network.open(packet -> system.tell(new Delivery(packet)));
      openedAt = System.nanoTime();
      api = new HttpApi(locked.settings.http(), https, locked.token, analysts, routes);
      http = api;
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    LOG.info(
        "{} is up: {}, {} on {}, roster {}",
        locked.name(),
        listening.map(address -> "TLS on " + HostPort.of(address)).orElse("it only dials out"),
        locked.settings.https().isPresent() ? "HTTPS" : "HTTP",
        HostPort.of(api.address()),
        locked.fingerprint());
    locked.settings.bind().flatMap(HostPort::loopbackWarning).ifPresent(LOG::warn);
    idleWork.start();
    system
        .getWhenTerminated()
        .thenRunAsync(this::onActorEnd, task -> new Thread(task, "antiphon-stop").start());
  }

  private void onActorEnd() {
    if (!closed.get()) {
      LOG.error("{} stops after a fatal error", locked.name());
      close();
    }
  }

  <T> CompletableFuture<T> ask(Function<ActorRef<T>, PartyMessage> message, Duration limit) {
    return AskPattern.<PartyMessage, T>ask(system, message::apply, limit, system.scheduler())
        .toCompletableFuture();
  }

  List<Route> routes() {
    return Objects.requireNonNull(http).routes();
  }

  void tell(PartyMessage message) {
    system.tell(message);
  }

  private Traffic traffic() {
    return this.<Traffic>ask(GetTraffic::new, PROMPT).join();
  }

  Executor executor() {
    return system.executionContext();
  }

  Presence presence() {
    return network.presence();
  }

  Metrics metrics() {
    return metrics;
  }

  Status status() {
    return locked.status(
        !closed.get(),
        presence().parties(),
        network.failingLinks().stream().map(this::named).toList(),
        network.userVersions(),
        figures);
  }

  private Status.BrokenLink named(Network.FailingLink link) {
    Roster roster = locked.roster.roster();
    return new Status.BrokenLink(
        roster.member(link.first()).name(), roster.member(link.second()).name(), link.relayed());
  }

  /** Returns how long the other parties have had to connect. */
  Duration upTime() {
    return Duration.ofNanos(System.nanoTime() - openedAt);
  }

  private Reply health() {
    Status status = status();
    String problem = status.problem();
    return problem != null
        ? Reply.error(503, "storage", problem)
        : Reply.json(200, "{\"healthy\":true,\"present\":" + status.present().size() + "}");
  }

  @Override
  public synchronized void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    idleWork.close();
    HttpApi api = http;
    if (api != null) {
      api.close();
    }
    system.terminate();
    network.close();
    Network.awaitEnd(system);
    locked.close();
    if (api != null) {
      LOG.info("{} has stopped", locked.name());
    }
  }
}
