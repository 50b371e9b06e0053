package dev.antiphon.node.cluster.internal;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorSystem;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries one party's packets: over the Pekko Cluster where a direct link works, and otherwise
 * through the server's relay, to which every user stays connected.
 */
public final class Network implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Network.class);
  private static final Duration STOP = Duration.ofSeconds(10);
  private static final long LONGEST_BEAT_MILLIS = 500;
  private static final int BEATS_IN_PATIENCE = 10;

  /**
   * How a party connects.
   *
   * @param topology where everyone is
   * @param bind the local address to listen on, unless the party only dials out
   * @param proxy the way to the relay, unless it is direct
   * @param key the party's TLS key
   * @param patience how long a silent party still counts as present
   * @param version the release that a user tells the server it runs
   */
  public record Settings(
      Topology topology,
      Optional<HostPort> bind,
      Optional<HttpProxy> proxy,
      TlsKey key,
      Duration patience,
      String version) {}

  /** Two live parties whose direct link fails, and whether the relay stands in for it. */
  public record FailingLink(PartyId first, PartyId second, boolean relayed) {}

  private final Settings settings;
  private final Topology topology;
  private final Presence presence = new Presence();
  private final AtomicLong restarts = new AtomicLong();
  private final SocketThread sockets = new SocketThread("antiphon-relay");
  private final ClusterTransport cluster;
  private volatile @Nullable Relay relay;
  private volatile Set<PartyId> failing = Set.of();

  /** Prepares a network that drops every packet until it is opened. */
  public Network(Settings settings) {
    this.settings = settings;
    topology = settings.topology();
    cluster = new ClusterTransport(settings, presence, restarts::incrementAndGet);
  }

  /**
   * Starts listening and dialling, and hands every packet that arrives to {@code inbox}, which must
   * not block.
   *
   * @return where the party really listens, if it does
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing the thread cancels the beat.
  public Optional<InetSocketAddress> open(Consumer<byte[]> inbox) {
    Optional<InetSocketAddress> address = settings.bind().map(HostPort::resolve);
    Relay opened;
    if (topology.self().isServer()) {
      RelayServer server = new RelayServer(settings, presence, inbox);
      relay = opened = server;
      ServerPort port = new ServerPort(settings, server::accept, this::tunnel);
      sockets.listen(settings.bind().orElseThrow(), "network.bind", port::accept);
    } else {
      RelayClient client =
          new RelayClient(settings, sockets, presence, inbox, restarts::incrementAndGet);
      relay = opened = client;
      // A party that cannot have its port must not take its twin's place at the relay.
      joinCluster(inbox);
      sockets.loop().execute(client::dial);
    }
    long millis = Math.min(LONGEST_BEAT_MILLIS, settings.patience().toMillis() / BEATS_IN_PATIENCE);
    sockets
        .loop()
        .scheduleWithFixedDelay(() -> beat(opened), 0, Math.max(1, millis), TimeUnit.MILLISECONDS);
    if (topology.self().isServer()) {
      joinCluster(inbox);
    }
    return address;
  }

  private void joinCluster(Consumer<byte[]> inbox) {
    if (settings.bind().isPresent() && topology.listeners().size() > 1) {
      cluster.open(inbox);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing follows a close.
  private void tunnel(Channel channel) {
    Incarnation incarnation = cluster.current();
    if (incarnation == null) {
      channel.close();
    } else {
      ClusterTunnel.open(channel, incarnation.bound(), settings.key(), sockets);
    }
  }

  private void beat(Relay opened) {
    Incarnation incarnation = cluster.current();
    if (incarnation != null) {
      DirectLinks links = incarnation.links();
      Set<PartyId> alive = opened.alive();
      links.probe(alive);
      // A new incarnation has yet to find out, so a link stays failing until it works.
      Set<PartyId> now = new TreeSet<>(failing);
      for (PartyId party : links.failing()) {
        if (now.add(party)) {
          LOG.warn("the direct link to {} fails; using the relay", topology.peer(party));
        }
      }
      now.removeIf(party -> links.works(party) || !alive.contains(party));
      failing = now;
      links.stuck().ifPresent(party -> incarnation.giveUpOn(topology.peer(party)));
    }
    opened.beat(failing);
  }

  /** Sends at most once, and only to a party whose certificate the roster has. */
  public void send(Packet packet) {
    Incarnation incarnation = cluster.current();
    Relay fallback = relay;
    // A user's connection to the relay already is a link to the server, and the cheaper one.
    boolean amongUsers = !packet.to().isServer() && !topology.self().isServer();
    boolean direct = amongUsers && incarnation != null && incarnation.links().works(packet.to());
    if ((direct || fallback == null || !fallback.send(packet)) && incarnation != null) {
      incarnation.send(packet);
    }
  }

  public Presence presence() {
    return presence;
  }

  /** Returns this party's failing links, and on the server all that users report too. */
  public List<FailingLink> failingLinks() {
    Relay opened = relay;
    List<FailingLink> links = new ArrayList<>();
    if (opened != null) {
      Map<PartyId, Set<PartyId>> all = new TreeMap<>(opened.complaints());
      all.put(topology.self(), failing);
      all.forEach(
          (from, others) -> {
            for (PartyId to : new TreeSet<>(others)) {
              boolean relayed = opened.reaches(from) && opened.reaches(to);
              links.add(
                  from.compareTo(to) < 0
                      ? new FailingLink(from, to, relayed)
                      : new FailingLink(to, from, relayed));
            }
          });
    }
    return links.stream().distinct().toList();
  }

  /** Returns, on the server, the version of each user at the relay that has named one. */
  public Map<PartyId, String> userVersions() {
    return relay instanceof RelayServer server ? server.versions() : Map.of();
  }

  /** Returns, on a user that has lost the relay or cannot reach it, why its latest call ended. */
  public Optional<CallFailure> relayFailure() {
    return relay instanceof RelayClient client ? client.failure() : Optional.empty();
  }

  /** Returns how often the party has had to connect afresh. */
  public long restarts() {
    return restarts.get();
  }

  @Nullable Incarnation incarnation() {
    return cluster.current();
  }

  @Nullable Relay relay() {
    return relay;
  }

  @Override
  public void close() {
    cluster.close();
    sockets.close();
  }

  /** Lets Pekko exit the JVM only where a command has said that the JVM is the party's own. */
  public static Config onFatalError() {
    return ConfigFactory.parseMap(
        Map.of("pekko.jvm-exit-on-fatal-error", Boolean.getBoolean("antiphon.exitOnFatalError")));
  }

  /** Waits, within reason, for a system that has been told to terminate. */
  public static void awaitEnd(ActorSystem<?> system) {
    CompletableFuture<Boolean> ended =
        system.getWhenTerminated().thenApply(done -> true).toCompletableFuture();
    if (!ended.completeOnTimeout(false, STOP.toMillis(), TimeUnit.MILLISECONDS).join()) {
      LOG.warn("actor system {} did not stop in time", system.name());
    }
  }
}
