package dev.antiphon.node.actor;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.BehaviorBuilder;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/** Gives a state machine its clock, its timer and its network, from inside an actor. */
final class Driver {
  private enum Tick implements PartyMessage, NoSerializationVerificationNeeded {
    INSTANCE
  }

  private final Party party;
  private final Router router;
  private final TimerScheduler<PartyMessage> timers;
  private final long origin = System.nanoTime();
  private long scheduled = Party.NEVER;

  Driver(Party party, Router router, TimerScheduler<PartyMessage> timers) {
    this.party = party;
    this.router = router;
    this.timers = timers;
    schedule();
  }

  /** Returns the handlers that every party has. */
  BehaviorBuilder<PartyMessage> handlers() {
    return Behaviors.receive(PartyMessage.class)
        .onMessage(Delivery.class, delivery -> send(party.receive(delivery.packet(), now())))
        .onMessageEquals(Tick.INSTANCE, this::onTick)
        .onMessage(Become.class, this::onBecome)
        .onMessage(GetTraffic.class, this::onGetTraffic);
  }

  long now() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - origin);
  }

  /** Sends what the machine returned for an event. */
  Behavior<PartyMessage> send(List<Packet> packets) {
    packets.forEach(router::send);
    schedule();
    return Behaviors.same();
  }

  private Behavior<PartyMessage> onTick() {
    scheduled = Party.NEVER;
    return send(party.tick(now()));
  }

  private Behavior<PartyMessage> onGetTraffic(GetTraffic query) {
    query.replyTo().tell(party.traffic());
    return Behaviors.same();
  }

  private Behavior<PartyMessage> onBecome(Become become) {
    timers.cancelAll();
    become.replyTo().tell(true);
    return become.next();
  }

  private void schedule() {
    long due = party.nextTick();
    if (due < scheduled) {
      scheduled = due;
      timers.startSingleTimer(Tick.INSTANCE, Duration.ofMillis(Math.max(0, due - now())));
    }
  }
}
