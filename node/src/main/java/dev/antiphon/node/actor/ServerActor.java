package dev.antiphon.node.actor;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.PolicySummary;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.RequestRefusedException;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.ServerStatus;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/** The server, as an actor. Beside its own messages it takes those of a {@link UserActor}. */
public final class ServerActor {
  /**
   * Asks for a round. The reply is the round's next outcome; after {@link Outcome.Waiting}, submit
   * the same request again to get the release.
   *
   * @param request the round
   * @param replyTo who gets the outcome
   */
  public record Submit(Request request, ActorRef<Outcome> replyTo)
      implements PartyMessage, NoSerializationVerificationNeeded {}

  /**
   * Asks which rounds are unfinished.
   *
   * @param replyTo who gets the answer
   */
  public record GetStatus(ActorRef<ServerStatus> replyTo)
      implements PartyMessage, NoSerializationVerificationNeeded {}

  /**
   * Asks what the users' policies offer.
   *
   * @param absent the users who are known to be away
   * @param replyTo who gets the summaries of those who answer
   */
  public record Describe(Set<PartyId> absent, ActorRef<Map<PartyId, PolicySummary>> replyTo)
      implements PartyMessage, NoSerializationVerificationNeeded {}

  /**
   * Has the users get ready for a request, if the server is idle. There is no reply.
   *
   * @param like a request like the one that is expected
   */
  public record Prepare(Request like) implements PartyMessage, NoSerializationVerificationNeeded {}

  private final Map<String, List<ActorRef<Outcome>>> askers = new HashMap<>();

  private final ServerMachine machine;
  private final Driver driver;

  private ServerActor(
      Function<Consumer<Outcome>, ServerMachine> factory,
      Router router,
      TimerScheduler<PartyMessage> timers) {
    machine = factory.apply(this::onOutcome);
    driver = new Driver(machine, router, timers);
  }

  /**
   * Returns the behaviour.
   *
   * @param factory builds the machine around the consumer to which it must pass its outcomes
   */
  public static Behavior<PartyMessage> create(
      Function<Consumer<Outcome>, ServerMachine> factory, Router router) {
    return Behaviors.withTimers(timers -> new ServerActor(factory, router, timers).behavior());
  }

  private Behavior<PartyMessage> behavior() {
    return driver
        .handlers()
        .onMessage(Submit.class, this::onSubmit)
        .onMessage(Prepare.class, ask -> driver.send(machine.prepare(ask.like(), driver.now())))
        .onMessage(GetStatus.class, this::onGetStatus)
        .onMessage(
            Describe.class,
            ask -> driver.send(machine.describe(ask.absent(), ask.replyTo()::tell, driver.now())))
        .build();
  }

  private Behavior<PartyMessage> onSubmit(Submit submit) {
    List<ActorRef<Outcome>> waiting =
        askers.computeIfAbsent(submit.request().id(), id -> new ArrayList<>());
    waiting.add(submit.replyTo());
    try {
      return driver.send(machine.submit(submit.request(), driver.now()));
    } catch (RequestRefusedException e) {
      waiting.remove(waiting.size() - 1).tell(e.outcome());
      askers.values().removeIf(List::isEmpty);
      return Behaviors.same();
    }
  }

  private Behavior<PartyMessage> onGetStatus(GetStatus query) {
    query.replyTo().tell(machine.status());
    return Behaviors.same();
  }

  private void onOutcome(Outcome outcome) {
    List<ActorRef<Outcome>> waiting = askers.remove(outcome.id());
    if (waiting != null) {
      waiting.forEach(asker -> asker.tell(outcome));
    }
  }
}
