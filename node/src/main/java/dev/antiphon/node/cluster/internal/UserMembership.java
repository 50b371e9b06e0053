package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.PartyId;
import java.time.Duration;
import java.util.Set;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.remote.artery.ThisActorSystemQuarantinedEvent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's side of membership: it joins the server that calls it, and judges nobody. */
final class UserMembership extends Membership {
  private static final Logger LOG = LoggerFactory.getLogger(UserMembership.class);
  private static final Duration TICK = Duration.ofMillis(500);

  // Beacons that left the server before it saw this user join are still on their way.
  private static final Duration GRACE = Duration.ofSeconds(3);

  private final Duration patience;
  private boolean asked;
  private boolean welcomed;
  private boolean owned;
  private boolean warned;
  private long welcomedAt;
  private long calledAt;

  private UserMembership(
      ActorContext<Object> context, Topology topology, Presence presence, Duration patience) {
    super(context, topology, presence);
    this.patience = patience;
    Adapter.toClassic(context.getSystem())
        .getEventStream()
        .subscribe(Adapter.toClassic(context.getSelf()), ThisActorSystemQuarantinedEvent.class);
  }

  static Behavior<Object> create(Topology topology, Presence presence, Duration patience) {
    return ticking(TICK, context -> new UserMembership(context, topology, presence, patience));
  }

  @Override
  Behavior<Object> onEvent(Object event) {
    if (event instanceof ThisActorSystemQuarantinedEvent) {
      return startOver("another party has quarantined this one");
    }
    return event instanceof Signal.Beacon beacon ? onBeacon(beacon) : Behaviors.same();
  }

  private Behavior<Object> onBeacon(Signal.Beacon beacon) {
    calledAt = System.nanoTime();
    boolean sameRoster = topology.fingerprint().equals(beacon.roster());
    if (sameRoster && beacon.member() == cluster.selfUniqueAddress().longUid()) {
      owned = true;
      if (presence.members().isEmpty()) {
        LOG.info("connected to the cluster of {}", topology.peer(PartyId.SERVER).name());
        presence.set(Set.of(PartyId.SERVER));
      }
    } else if (owned || (welcomed && calledAt - welcomedAt > GRACE.toNanos())) {
      return startOver("the server has restarted, or had lost this user");
    } else if (!sameRoster && !warned) {
      warned = true;
      LOG.error("not joining: the server has another roster; compare the fingerprints");
    } else if (sameRoster && !asked) {
      asked = true;
      cluster.join(topology.address(PartyId.SERVER));
    }
    return Behaviors.same();
  }

  @Override
  void onTick() {
    if (presence.members().isEmpty()) {
      // The server may have quarantined a predecessor; a handshake from here clears that.
      greet(PartyId.SERVER);
    } else if (System.nanoTime() - calledAt > patience.toNanos()) {
      LOG.warn("the server is silent in the cluster; waiting for it");
      presence.set(Set.of());
    }
  }

  @Override
  void onArrival(PartyId party, Member member) {
    if (!welcomed) {
      welcomed = true;
      welcomedAt = System.nanoTime();
    }
    greet(party);
  }

  @Override
  void onDeparture(Member member) {
    LOG.debug("{} left the cluster", member.address());
  }

  private void greet(PartyId party) {
    signal(party, new Signal.Greeting(topology.self().number()));
  }
}
