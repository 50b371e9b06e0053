package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.PartyId;
import java.time.Duration;
import java.util.Set;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.ClusterEvent;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.japi.function.Function;
import org.slf4j.LoggerFactory;

/**
 * Follows the cluster for one party. When this actor stops, its actor system stops with it and
 * {@link Network} starts another: Pekko lets a system join only once.
 */
abstract class Membership extends AbstractBehavior<Object> {
  static final String NAME = "membership";

  private static final Set<MemberStatus> ALIVE =
      Set.of(MemberStatus.joining(), MemberStatus.weaklyUp(), MemberStatus.up());

  private enum Tick {
    INSTANCE
  }

  final Topology topology;
  final Presence presence;
  final Cluster cluster;

  Membership(ActorContext<Object> context, Topology topology, Presence presence) {
    super(context);
    this.topology = topology;
    this.presence = presence;
    cluster = Cluster.get(context.getSystem());
    cluster.subscribe(
        Adapter.toClassic(context.getSelf()),
        ClusterEvent.initialStateAsEvents(),
        ClusterEvent.MemberEvent.class,
        ClusterEvent.UnreachableMember.class);
  }

  static Behavior<Object> ticking(
      Duration interval, Function<ActorContext<Object>, Behavior<Object>> factory) {
    return Behaviors.withTimers(
        timers -> {
          timers.startTimerWithFixedDelay(Tick.INSTANCE, Tick.INSTANCE, Duration.ZERO, interval);
          return Behaviors.setup(factory);
        });
  }

  abstract void onTick();

  /** Another party of the roster is a live member; this may be said more than once. */
  abstract void onArrival(PartyId party, Member member);

  abstract void onDeparture(Member member);

  abstract Behavior<Object> onEvent(Object event);

  @Override
  public final Receive<Object> createReceive() {
    return newReceiveBuilder()
        .onMessageEquals(
            Tick.INSTANCE,
            () -> {
              onTick();
              return this;
            })
        .onMessage(ClusterEvent.MemberEvent.class, event -> onMember(event.member()))
        .onAnyMessage(this::onEvent)
        .build();
  }

  private Behavior<Object> onMember(Member member) {
    boolean alive = ALIVE.contains(member.status());
    if (isSelf(member)) {
      return alive ? this : startOver("the cluster has put this party out");
    }
    if (alive) {
      topology
          .partyAt(member.address())
          .filter(party -> !party.equals(topology.self()))
          .ifPresent(party -> onArrival(party, member));
    } else {
      onDeparture(member);
    }
    return this;
  }

  final Behavior<Object> startOver(String why) {
    LoggerFactory.getLogger(getClass()).info("connecting afresh: {}", why);
    return Behaviors.stopped();
  }

  /** Sends by selection, which alone reaches the successor of a quarantined incarnation. */
  final void signal(PartyId to, Signal signal) {
    Adapter.toClassic(getContext().getSystem())
        .actorSelection(topology.path(to, NAME))
        .tell(signal, ActorRef.noSender());
  }

  final boolean isSelf(Member member) {
    return member.uniqueAddress().equals(cluster.selfUniqueAddress());
  }

  static long incarnation(Member member) {
    return member.uniqueAddress().longUid();
  }
}
