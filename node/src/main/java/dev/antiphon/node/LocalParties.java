package dev.antiphon.node;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.antiphon.node.actor.Delivery;
import dev.antiphon.node.actor.GetTraffic;
import dev.antiphon.node.actor.PartyMessage;
import dev.antiphon.node.actor.Router;
import dev.antiphon.node.actor.ServerActor;
import dev.antiphon.node.actor.UserActor;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.protocol.round.Outcome;
import dev.antiphon.protocol.round.Request;
import dev.antiphon.protocol.round.ServerMachine;
import dev.antiphon.protocol.round.UserMachine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.Terminated;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The actors of a whole federation in one actor system, under one parent that watches them. */
final class LocalParties implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private enum Stop implements NoSerializationVerificationNeeded {
    INSTANCE
  }

  private final ActorSystem<?> system;
  private final boolean ownsSystem;

  private final ActorRef<Stop> parent;
  private final CompletableFuture<List<ActorRef<PartyMessage>>> actors = new CompletableFuture<>();
  private final Map<UUID, CompletableFuture<?>> pending = new ConcurrentHashMap<>();
  private volatile @Nullable String stopped;

  /** Spawns the parties in the caller's system, or in a new one that opens no socket. */
  LocalParties(
      @Nullable ActorSystem<?> callers,
      Function<Consumer<Outcome>, ServerMachine> server,
      List<UserMachine> users) {

    ownsSystem = callers == null;
    system = callers == null ? newSystem() : callers;
    parent =
        system.systemActorOf(
            Behaviors.setup(context -> spawn(context, server, users)),
            "antiphon-" + UUID.randomUUID(),
            Props.empty());
  }

  /** Starts a round. The future fails if a party stops. */
  CompletableFuture<Outcome> submit(Request request, Duration deadline) {
    return ask(PartyId.SERVER, replyTo -> new ServerActor.Submit(request, replyTo), deadline);
  }

  /** Returns all parties' traffic so far. */
  long bytesSent() {
    List<CompletableFuture<Traffic>> counts =
        IntStream.range(0, await(actors).size())
            .mapToObj(party -> this.<Traffic>ask(new PartyId(party), GetTraffic::new, PATIENCE))
            .toList();
    return counts.stream().mapToLong(count -> await(count).bytesSent()).sum();
  }

  static <T> T await(CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new RoundFailedException("interrupted while waiting for the round", e);
    } catch (ExecutionException e) {
      throw new RoundFailedException(
          e.getCause() instanceof RoundFailedException failure
              ? String.valueOf(failure.getMessage())
              : "the server did not answer in time",
          e);
    }
  }

  @Override
  public void close() {
    stop("the federation is closed");
    if (ownsSystem) {
      system.terminate();
    } else {
      parent.tell(Stop.INSTANCE);
    }
  }

  private <T> CompletableFuture<T> ask(
      PartyId party, Function<ActorRef<T>, PartyMessage> message, Duration deadline) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    UUID key = UUID.randomUUID();
    pending.put(key, answer);
    String reason = stopped;
    if (reason != null) {
      pending.remove(key);
      throw new RoundFailedException(reason);
    }
    ActorRef<PartyMessage> actor = await(actors).get(party.number());
    AskPattern.<PartyMessage, T>ask(actor, message::apply, deadline, system.scheduler())
        .whenComplete(
            (value, failure) -> {
              pending.remove(key);
              if (failure == null) {
                answer.complete(value);
              } else {
                answer.completeExceptionally(failure);
              }
            });
    return answer;
  }

  private Behavior<Stop> spawn(
      ActorContext<Stop> context,
      Function<Consumer<Outcome>, ServerMachine> server,
      List<UserMachine> users) {
    // Nothing is routed before the first request, which waits for this list.
    Router router =
        packet -> actors.join().get(packet.to().number()).tell(new Delivery(packet.bytes()));
    List<ActorRef<PartyMessage>> refs = new ArrayList<>();
    refs.add(context.spawn(ServerActor.create(server, router), "server", UserActor.dispatcher()));
    for (UserMachine user : users) {
      refs.add(
          context.spawn(
              UserActor.create(user, router), user.id().toString(), UserActor.dispatcher()));
    }
    refs.forEach(context::watch);
    actors.complete(List.copyOf(refs));
    return Behaviors.receive(Stop.class)
        .onAnyMessage(stop -> Behaviors.stopped())
        .onSignal(
            Terminated.class,
            signal -> {
              stop("the actor of " + signal.getRef().path().name() + " stopped");
              return Behaviors.stopped();
            })
        .onSignal(
            PostStop.class,
            signal -> {
              stop("the actor system stopped");
              return Behaviors.same();
            })
        .build();
  }

  private synchronized void stop(String reason) {
    String first = stopped == null ? reason : stopped;
    stopped = first;
    actors.completeExceptionally(new RoundFailedException(first));
    pending
        .values()
        .forEach(answer -> answer.completeExceptionally(new RoundFailedException(first)));
  }

  private static ActorSystem<Void> newSystem() {
    // SLF4J prints a warning if Pekko's threads race to start it.
    LoggerFactory.getILoggerFactory();
    // The caller's application.conf is left out, since it could turn on remoting.
    Config config =
        ConfigFactory.parseResources(LocalParties.class, "embedded.conf")
            .withFallback(ConfigFactory.defaultReference(LocalParties.class.getClassLoader()));
    return ActorSystem.create(Behaviors.empty(), "antiphon", config);
  }
}
