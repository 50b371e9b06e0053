package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.PartyId;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.ClusterEvent;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.remote.UniqueAddress;
import org.apache.pekko.remote.artery.QuarantinedEvent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The server's side of membership. The server alone founds a cluster and alone downs a member, so
 * no majority is needed and no second cluster can last: a user is in the cluster of the server that
 * is calling it, or starts over.
 */
final class ServerMembership extends Membership {
  private static final Logger LOG = LoggerFactory.getLogger(ServerMembership.class);
  private static final Duration BEACON_INTERVAL = Duration.ofMillis(400);

  private final Map<PartyId, Member> users = new HashMap<>();

  private ServerMembership(ActorContext<Object> context, Topology topology, Presence presence) {
    super(context, topology, presence);
    cluster.join(cluster.selfAddress());
  }

  static Behavior<Object> create(Topology topology, Presence presence) {
    return ticking(BEACON_INTERVAL, context -> new ServerMembership(context, topology, presence));
  }

  @Override
  Behavior<Object> onEvent(Object event) {
    if (event instanceof ClusterEvent.UnreachableMember unreachable) {
      expel(unreachable.member(), "cannot be reached directly");
    } else if (event instanceof Signal.Farewell farewell) {
      users.values().stream()
          .filter(member -> incarnation(member) == farewell.member())
          .findFirst()
          .ifPresent(member -> writeOff(member, "has stopped"));
    }
    return Behaviors.same();
  }

  @Override
  void onTick() {
    topology.listeners().stream().filter(party -> !party.isServer()).forEach(this::call);
  }

  @Override
  void onArrival(PartyId user, Member member) {
    if (users.put(user, member) == null) {
      presence.set(users.keySet());
      LOG.info("{} joined the cluster ({})", topology.peer(user).name(), headcount());
      call(user);
    }
  }

  @Override
  void onDeparture(Member member) {
    writeOff(member, "left the cluster");
  }

  /**
   * A member keeps its successor out until it counts as unreachable. The cluster takes a quarantine
   * for that at once, where missed heartbeats take seconds.
   */
  private void writeOff(Member member, String why) {
    Adapter.toClassic(getContext().getSystem())
        .getEventStream()
        .publish(new QuarantinedEvent(new UniqueAddress(member.address(), incarnation(member))));
    forget(member, why);
  }

  private void expel(Member member, String why) {
    // Downing goes by address, and a successor may already have this one.
    boolean current = false;
    for (Member known : cluster.state().getMembers()) {
      current |= known.equals(member);
    }
    if (current && !isSelf(member)) {
      cluster.down(member.address());
    }
    forget(member, why);
  }

  private void forget(Member member, String why) {
    Optional<PartyId> user = topology.partyAt(member.address());
    if (user.isPresent() && users.remove(user.get(), member)) {
      presence.set(users.keySet());
      LOG.info("{} {} ({})", topology.peer(user.get()).name(), why, headcount());
    }
  }

  private void call(PartyId user) {
    Member member = users.get(user);
    signal(
        user, new Signal.Beacon(topology.fingerprint(), member == null ? 0 : incarnation(member)));
  }

  private String headcount() {
    return users.size() + " of " + (topology.listeners().size() - 1) + " users who listen";
  }
}
