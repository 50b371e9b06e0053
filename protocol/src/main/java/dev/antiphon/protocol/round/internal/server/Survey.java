package dev.antiphon.protocol.round.internal.server;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.PolicySummary;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;

/** Asks users one thing about themselves. It is no round: it reads no data and spends nothing. */
public final class Survey<T> implements ServerSession.Listener {
  private final ServerContext server;
  private final Message question;
  private final Function<Message, Optional<T>> reading;
  private final Consumer<Map<PartyId, T>> done;
  private final Set<PartyId> awaited;
  private final Map<PartyId, T> answers = new TreeMap<>();
  private final ServerSession session;

  private Survey(
      ServerContext server,
      Collection<PartyId> users,
      Message question,
      Function<Message, Optional<T>> reading,
      Consumer<Map<PartyId, T>> done) {
    this.server = server;
    this.question = question;
    this.reading = reading;
    this.done = done;
    awaited = new HashSet<>(users);
    session = server.call("schema", users, this);
  }

  /** Asks what their policies offer. */
  public static Survey<PolicySummary> ofPolicies(
      ServerContext server, List<PartyId> users, Consumer<Map<PartyId, PolicySummary>> done) {
    return new Survey<>(
        server,
        users,
        new Message.Describe(),
        reply ->
            reply instanceof Message.Offer offer ? Optional.of(offer.policy()) : Optional.empty(),
        done);
  }

  /** Asks which rounds still await their owners. */
  static Survey<List<String>> ofUndecided(
      ServerContext server, Set<PartyId> users, Consumer<Map<PartyId, List<String>>> done) {
    return new Survey<>(
        server,
        users,
        new Message.Poll(),
        reply ->
            reply instanceof Message.Undecided open ? Optional.of(open.rounds()) : Optional.empty(),
        done);
  }

  @Override
  public void onHello(PartyId user) {
    session.send(user, question);
  }

  @Override
  public void onMessage(PartyId user, Message message) {
    if (!(message instanceof Message.Heartbeat) && awaited.remove(user)) {
      reading.apply(message).ifPresent(answer -> answers.put(user, answer));
    }
  }

  @Override
  public void onMalformed(PartyId user) {
    awaited.remove(user);
  }

  /** Answers if everyone has, or their time is up, and returns whether it did. */
  public boolean finish() {
    if (!awaited.isEmpty() && session.age() < server.timing.answer().toMillis()) {
      return false;
    }
    session.close(false);
    done.accept(Collections.unmodifiableMap(answers));
    return true;
  }
}
