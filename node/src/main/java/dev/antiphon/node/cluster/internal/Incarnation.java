package dev.antiphon.node.cluster.internal;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.pekko.actor.ActorSelection;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.actor.PoisonPill;
import org.apache.pekko.actor.setup.ActorSystemSetup;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorRefResolver;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.Terminated;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.Cluster;
import org.slf4j.LoggerFactory;

/** One life of a party in the cluster: an actor system, from its start until it is put out. */
final class Incarnation {
  private static final String INBOX = "inbox";
  private static final Duration SHUTDOWN = Duration.ofSeconds(1);
  private static final Duration NEVER = Duration.ofDays(36_500);

  private final Topology topology;
  private final ActorSystem<Void> system;
  private final HostPort bound;
  private final DirectLinks links;
  private final Map<PartyId, ActorRef<byte[]>> inboxes = new ConcurrentHashMap<>();
  private boolean givenUp;

  Incarnation(Network.Settings settings, HostPort bind, Presence presence, Consumer<byte[]> inbox) {
    topology = settings.topology();
    bound = bind;
    DirectLinks probes = new DirectLinks(topology, settings.patience(), this::send);
    links = probes;
    Consumer<byte[]> sorted =
        bytes -> {
          if (!probes.receive(bytes)) {
            inbox.accept(bytes);
          }
        };
    Behavior<Object> membership =
        topology.self().isServer()
            ? ServerMembership.create(topology, presence)
            : UserMembership.create(topology, presence, settings.patience());
    ActorSystemSetup setup =
        ActorSystemSetup.create(
            BootstrapSetup.create(config(settings, bind)),
            PinnedTls.trustingAt(settings.key(), topology.certificates()).setup());
    system = ActorSystem.create(guardian(membership, sorted), Topology.SYSTEM, setup);
    // A path with no uid reaches whichever incarnation is at the address.
    ActorRefResolver resolver = ActorRefResolver.get(system);
    for (PartyId party : topology.listeners()) {
      inboxes.put(party, resolver.resolveActorRef(topology.path(party, INBOX)));
    }
  }

  private static Behavior<Void> guardian(Behavior<Object> membership, Consumer<byte[]> inbox) {
    Behavior<byte[]> forwarder =
        Behaviors.receive(byte[].class)
            .onAnyMessage(
                packet -> {
                  inbox.accept(packet);
                  return Behaviors.same();
                })
            .build();
    return Behaviors.setup(
        context -> {
          context.watch(
              context.spawn(forwarder, INBOX, DispatcherSelector.fromConfig("packet-dispatcher")));
          context.watch(context.spawn(membership, Membership.NAME));
          return Behaviors.receive(Void.class)
              .onSignal(Terminated.class, child -> Behaviors.stopped())
              .onSignal(PostStop.class, stop -> boundShutdown(context.getSystem()))
              .build();
        });
  }

  /**
   * Artery's shutdown has no deadline, and can wait for ever on a stream that was reconnecting,
   * with the port still bound. Once the actor that waits is gone, the system stops everything else.
   */
  private static Behavior<Void> boundShutdown(ActorSystem<Void> system) {
    ActorSelection terminator =
        Adapter.toClassic(system).actorSelection("/system/remoting-terminator");
    system
        .scheduler()
        .scheduleOnce(
            SHUTDOWN,
            () ->
                terminator.tell(
                    PoisonPill.getInstance(), org.apache.pekko.actor.ActorRef.noSender()),
            system.executionContext());
    return Behaviors.same();
  }

  private static Config config(Network.Settings settings, HostPort bind) {
    Topology topology = settings.topology();
    HostPort advertised = topology.peer(topology.self()).address();
    // Only the server judges who is gone, or one user's firewall would put all the others out.
    boolean judge = topology.self().isServer();
    Map<String, Object> own =
        Map.of(
            "remote.artery.canonical.hostname", advertised.host(),
            "remote.artery.canonical.port", advertised.port(),
            "remote.artery.bind.hostname", bind.host(),
            "remote.artery.bind.port", bind.port(),
            "cluster.failure-detector.monitored-by-nr-of-members",
                judge ? topology.peers().size() : 1,
            "cluster.failure-detector.acceptable-heartbeat-pause",
                judge ? settings.patience() : NEVER);
    return ConfigFactory.parseMap(own)
        .atKey("pekko")
        .withFallback(Network.onFatalError())
        .withFallback(ConfigFactory.parseResources(Incarnation.class, "cluster.conf"));
  }

  ActorSystem<Void> system() {
    return system;
  }

  HostPort bound() {
    return bound;
  }

  DirectLinks links() {
    return links;
  }

  void send(Packet packet) {
    ActorRef<byte[]> inbox = inboxes.get(packet.to());
    if (inbox != null) {
      inbox.tell(packet.bytes());
    }
  }

  /** Stops, since Artery has no way to drop one connection. */
  void giveUpOn(Topology.Peer silent) {
    if (!givenUp) {
      givenUp = true;
      LoggerFactory.getLogger(Incarnation.class)
          .info("connecting afresh: the connection to {} has gone silent", silent.name());
      leave();
    }
  }

  /** Stops, and spares the server the wait for missed heartbeats. */
  void leave() {
    if (!topology.self().isServer() && !system.whenTerminated().isCompleted()) {
      Adapter.toClassic(system)
          .actorSelection(topology.path(PartyId.SERVER, Membership.NAME))
          .tell(
              new Signal.Farewell(Cluster.get(system).selfUniqueAddress().longUid()),
              org.apache.pekko.actor.ActorRef.noSender());
    }
    system.terminate();
  }
}
