package dev.antiphon.node.actor;

import dev.antiphon.protocol.round.UserMachine;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/** One user, as an actor. It takes {@link Delivery} and {@link GetTraffic}. */
public final class UserActor {
  private UserActor() {}

  /** Returns the behaviour, which from then on is the only caller of the machine. */
  public static Behavior<PartyMessage> create(UserMachine machine, Router router) {
    return Behaviors.withTimers(timers -> new Driver(machine, router, timers).handlers().build());
  }

  /** Returns the dispatcher on which users and the server should be spawned. */
  public static Props dispatcher() {
    return DispatcherSelector.fromConfig("antiphon-dispatcher");
  }
}
