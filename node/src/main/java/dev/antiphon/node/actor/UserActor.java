package dev.antiphon.node.actor;

import dev.antiphon.protocol.round.UserMachine;
import java.util.function.Function;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/** One user, as an actor. It takes {@link Delivery}, {@link GetTraffic} and {@link Change}. */
public final class UserActor {
  /**
   * Changes the machine between two events.
   *
   * @param action returns the reply
   * @param replyTo who gets it
   */
  public record Change(Function<UserMachine, String> action, ActorRef<String> replyTo)
      implements PartyMessage, NoSerializationVerificationNeeded {}

  private UserActor() {}

  /** Returns the behaviour, which from then on is the only caller of the machine. */
  public static Behavior<PartyMessage> create(UserMachine machine, Router router) {
    return Behaviors.withTimers(
        timers ->
            new Driver(machine, router, timers)
                .handlers()
                .onMessage(
                    Change.class,
                    change -> {
                      change.replyTo().tell(change.action().apply(machine));
                      return Behaviors.same();
                    })
                .build());
  }

  /**
   * Turns on a user's {@link UserMachine.Builder#clock public clock}, with a thread for each task.
   */
  public static UserMachine.Builder withClock(UserMachine.Builder user) {
    return user.clock(
        task -> {
          Thread thread = new Thread(task, "antiphon-worker");
          thread.setDaemon(true);
          thread.start();
        },
        System::nanoTime);
  }

  /** Returns the dispatcher on which users and the server should be spawned. */
  public static Props dispatcher() {
    return DispatcherSelector.fromConfig("antiphon-dispatcher");
  }
}
