package dev.antiphon.node.deploy;

import com.typesafe.config.ConfigFactory;
import dev.antiphon.node.actor.Become;
import dev.antiphon.node.actor.Delivery;
import dev.antiphon.node.actor.GetTraffic;
import dev.antiphon.node.actor.PartyMessage;
import dev.antiphon.node.actor.Router;
import dev.antiphon.node.actor.UserActor;
import dev.antiphon.node.cluster.internal.CallFailure;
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
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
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

  /** The actor may be evaluating a long circuit. */
  private static final Duration ACTOR_WAIT = Duration.ofMinutes(10);

  private final Function<LockedFolder, StoreFigures> figures;
  private final Behavior<PartyMessage> behavior;
  private final ActorSystem<PartyMessage> system;
  private final Metrics metrics;
  private final IdleWork idleWork = new IdleWork(this::traffic);
  private final AtomicLong earlierRestarts = new AtomicLong();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile LockedFolder locked;
  private volatile Network network;

  private volatile @Nullable String offline;
  private volatile @Nullable HttpApi http;
  private volatile long openedAt = System.nanoTime();

  /**
   * Starts the actor, which nothing reaches before {@link #open}, and takes over the installation.
   *
   * @param actor is called again after a crash or a switch, and builds a new machine on the same
   *     store
   */
  RunningParty(
      LockedFolder locked,
      Function<LockedFolder, StoreFigures> figures,
      BiFunction<LockedFolder, Router, Behavior<PartyMessage>> actor) {
    this.locked = locked;
    this.figures = figures;
    network = new Network(locked.network());
    behavior = Behaviors.setup(context -> actor.apply(this.locked, packet -> network.send(packet)));
    system =
        ActorSystem.create(
            Behaviors.supervise(behavior)
                .onFailure(
                    SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), PROMPT, 0)),
            "antiphon-party",
            Network.onFatalError()
                .withFallback(ConfigFactory.parseResources(RunningParty.class, "party.conf"))
                .withFallback(ConfigFactory.defaultReference(RunningParty.class.getClassLoader())),
            UserActor.dispatcher());
    metrics =
        new Metrics(this::status, this::traffic, () -> earlierRestarts.get() + network.restarts());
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
      https.ifPresent(metrics::addHttps);
      listening = connect();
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

  private Optional<InetSocketAddress> connect() {
    Optional<InetSocketAddress> listening =
        network.open(packet -> system.tell(new Delivery(packet)));
    openedAt = System.nanoTime();
    return listening;
  }

  /**
   * Leaves the network, and joins it again with a new machine: under the folder that the change
   * returns, or as before if it throws. HTTP is served throughout.
   *
   * @param change runs once the old machine has had its last packet
   * @param then runs after a change that has not thrown, before the new machine is built
   */
  synchronized void reopen(UnaryOperator<LockedFolder> change, Consumer<LockedFolder> then) {
    if (closed.get()) {
      throw new IllegalArgumentException(locked.name() + " has stopped");
    }
    network.close();
    try {
      Objects.requireNonNull(this.<Traffic>ask(GetTraffic::new, ACTOR_WAIT).join());
      locked = change.apply(locked);
      then.accept(locked);
    } finally {
      rejoin();
    }
  }

  private void rejoin() {
    try {
      long restarts = network.restarts();
      network = new Network(locked.network());
      earlierRestarts.addAndGet(restarts);
      Objects.requireNonNull(
          this.<Boolean>ask(replyTo -> new Become(behavior, replyTo), ACTOR_WAIT).join());
      connect();
      offline = null;
    } catch (RuntimeException e) {
      String problem =
          "%s has the roster %s, and is off the network until it is restarted: %s"
              .formatted(locked.name(), locked.fingerprint(), e.getMessage());
      offline = problem;
      LOG.error("{}", problem);
      throw new IllegalArgumentException(problem, e);
    }
  }

  /** Returns the folder, under the roster that is in force. */
  LockedFolder folder() {
    return locked;
  }

  /** Returns, on a user that is not connected to the server, why. */
  Optional<CallFailure> relayFailure() {
    return network.relayFailure();
  }

  /** A server that is away is no fault of a user's. One that answers and turns it away is. */
  private Optional<String> exclusion() {
    return Optional.ofNullable(offline)
        .or(
            () ->
                relayFailure()
                    .filter(
                        failure ->
                            failure.stage() == CallFailure.Stage.TLS
                                || failure.stage() == CallFailure.Stage.ROSTER)
                    .map(
                        failure ->
                            "it is out of the federation: "
                                + failure.advice()
                                + (locked.nextRoster().isPresent()
                                    ? ""
                                    : ". If the server has switched rosters, antiphon accept takes the new one")));
  }

  boolean isClosed() {
    return closed.get();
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
        exclusion(),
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
        ? Reply.error(503, locked.database.problem().isPresent() ? "storage" : "excluded", problem)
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
